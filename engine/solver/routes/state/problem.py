"""The records that describe a problem. The search changes few of their fields."""


class Problem:
    """The sizes, flags and prices that hold for every route."""

    num_orders: int
    num_slots: int
    scratch: int  # the first scratch slot
    orders_per_kg: float  # on average
    orders_per_parcel: float
    estimates_only: bool  # the cached sums only estimate a route's cost, so `evaluate_route` has to price it
    time_matters: bool  # the duration of a route or its time of day affects the objective
    fixed_departure: bool  # vehicles leave when their depot opens
    load_matters: bool  # the load on each leg affects cost or feasibility
    has_pickups: bool
    has_volumes: bool
    has_hidden_load: bool  # robots or returns add weight that the visits omit, so overload by kg is not allowed
    has_chargers: bool
    has_traffic: bool
    has_breaks: bool
    has_trips: bool  # vehicles reload, or goods are ready late, so `State.trips` is kept up to date
    has_vehicle_choice: bool  # a route could be driven by more than one of the mode's own types
    has_several_windows: bool
    has_couriers: bool
    courier_co2: float
    worked_min: float  # since the driver's last break, as a route starts; above 0 only in a wave of a same-day plan
    failure_cost: float  # expected for each order at a door; it is counted for every order, and a walk saves it
    has_savings: bool  # so an insertion may lower the cost of its route
    launch_min: float  # the driver's work before each flight
    recover_min: float  # and after it
    drones_need_driver: bool
    supervision_per_min: float  # while a drone or robot is away
    # The time cost of a km, by a drone and by its truck, if only the longer of their moving times is paid.
    flying_cost_per_km: float
    driving_cost_per_km: float
    progress_scale: float  # the entries of `State.minute_at` for each free-flow minute
    hard_windows: bool
    waits_if_early: bool
    early_per_min: float
    late_per_min: float
    late_per_order: float
    # The cold chain.
    decay_per_min: float
    value_per_kg: float
    linear_spoilage: bool
    shelf_life: float
    closed_kwh_per_min: float
    open_kwh_per_min: float
    cooling_cost: float  # for each kWh, carbon included
    cooling_co2: float


class Location:
    """A place, with its order if it is a customer."""

    opens: float  # of several windows, the one that is chosen now; see `windows`
    closes: float
    window: int
    num_windows: int
    kg: float
    pickup_kg: float
    parcels: int
    m3: float
    ready_at: float
    courier_cost: float  # INF if it may not go to a courier
    service_min: float  # negative where the vehicle's own service time applies
    depot_km: float  # from the nearest depot
    is_depot: bool
    door_is_backup: bool  # driving to this door counts as back-up
    has_options: bool  # a walk, a drone or a robot can serve it from some site
    may_walk: bool
    may_get_at_door: bool
    hash_key: int  # random; the sum over a set of orders is the hash of that set
    flexibility: float  # from 0 to 1: the more ways and times in which it can be served, the higher


class Window:
    opens: float
    closes: float


class VehicleType:
    """One type of vehicle at one depot."""

    fleet_index: int  # in `ProblemData.fleet`, which is the same at every depot
    count: int  # available over all depots
    depot: int
    end: int  # the depot, or for a one-way tour an extra place that is at no distance from any other
    first_row: int  # of its distances in `State.km`, since cargo bikes may have their own
    empty_slot: int  # holds an empty route of this type
    is_own: bool  # the mode's own equipment, and not a back-up truck
    serves_doors: bool
    minutes_per_km: float  # without traffic; only a typical value if it uses `State.road_min`
    uses_road_min: bool
    park_min: float
    is_restricted: bool  # `State.barred` keeps it from some place
    capacity_kg: float  # as the search allows it now, with any overload
    capacity_parcels: int
    rated_kg: float  # as a plan must respect it
    rated_parcels: int
    capacity_m3: float
    max_reloads: int
    reload_min: float
    service_min: float
    fixed_cost: float
    cost_per_km: float
    cost_per_min: float
    use_per_km: float  # litres or kWh
    use_per_km_kg: float
    use_varies: bool  # with the time of day, as given by `State.energy_rates`
    energy_cost: float  # for each litre or kWh, carbon included
    energy_co2: float
    usable_kwh: float  # INF without a battery
    charge_kwh_per_min: float  # net of cooling
    partial_charging: bool
    # The working day. A limit that does not apply is INF.
    has_day_rules: bool  # whether any of these applies
    max_km: float
    max_shift_min: float
    break_after_min: float
    break_min: float
    min_paid_min: float
    overtime_after_min: float
    overtime_per_min: float
    # The rates with the weights of the `CostEvaluator` applied.
    weighted_per_km: float
    weighted_per_kg_km: float
    weighted_per_min: float


class TrafficMinute:
    speed: float  # as a share of free-flow speed
    slowdown: float  # 1 / speed
    progress: float  # the integral of speed since midnight, in free-flow minutes


class EnergyRate:
    """A vehicle's kWh in one minute of the day, and their integral since midnight."""

    empty: float
    empty_total: float
    per_kg: float
    per_kg_total: float
