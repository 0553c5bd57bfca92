"""The six steps of the constrained K-means of Chen et al. (2026, section 3.1), with stops at places of the scenario."""

import math
import warnings
from collections import defaultdict
from typing import Any

import numpy as np
from scipy.cluster.vq import kmeans2

from engine.routing.hubs.problem import HubsProblem


def small_cluster(helpers: int) -> int:
    """Eq. 19: the most customers in a cluster that is worth merging into another."""
    return max((helpers - 1) // 2, 0)


class Clustering:
    """A cluster is a site and the orders sent out from it. A customer who is a site is served at the door."""

    def __init__(self, problem: HubsProblem) -> None:
        layout, carriers = problem.layout, problem.state.family.carriers
        self.count, self.km, self.depot_km = len(layout.customers), layout.km, layout.points.depot_km
        self.to_doors, self.helpers = layout.rules.to_doors, int(carriers.helpers)
        self.limit = int(carriers.helpers * carriers.most_trips) if self.to_doors else layout.most_orders
        self.reach: dict[int, set[int]] = defaultdict(set)  # the sites that can serve each order
        for order, site, walks in problem.way_numbers:
            if walks or self.helpers:
                self.reach[order].add(site)
        self.ordinary = sorted(self.reach)
        self.depots = layout.numbers("depot").tolist()
        # The places that a truck visits whatever happens.
        self.anchors = [*self.depots, *sorted(set(range(self.count)) - set(self.ordinary))] if self.to_doors else []
        self.clusters: dict[int, list[int]] = {site: [] for site in self.anchors}
        self.points: Any = np.array([place.point for place in layout.places])
        if layout.scenario.coordinates == "wgs84":
            self.points[:, 0] *= math.cos(math.radians(self.points[:, 1].mean()))

    def run(self, dice: np.random.Generator) -> dict[int, list[int]]:
        for centre, members in self.group(dice):
            self.snap(centre, members)
        self.trim()
        self.move()
        self.merge()
        return {site: orders for site, orders in self.clusters.items() if orders or site < self.count}  # step 6

    def group(self, dice: np.random.Generator) -> list[tuple[Any, list[int]]]:
        """Step 1: one cluster for every g + 1 orders that need no driver, where g can be sent out from one halt."""
        if not self.ordinary:
            return []
        spots, most = self.points[self.ordinary], self.limit if self.to_doors else self.helpers
        count = math.ceil(len(spots) / (most + 1))
        with warnings.catch_warnings(action="ignore"):  # of an empty cluster, which is skipped below
            centres, labels = kmeans2(spots, spots[dice.choice(len(spots), count, replace=False)], minit="matrix")
        return [(centres[label], np.array(self.ordinary)[labels == label].tolist()) for label in np.unique(labels)]

    def snap(self, centre: Any, members: list[int]) -> None:
        """Step 2: halt at the place nearest the centre. Whoever is out of its reach becomes a halt too."""
        site = min(self._sites_for(members), key=lambda site: (math.dist(self.points[site], centre), site))
        orders = self.clusters.setdefault(site, [])
        for order in members:
            if site in self.reach[order]:
                orders.append(order)
            elif order != site and self.to_doors:
                self.clusters[order] = []
            elif order != site:  # a locker goes to no door
                nearest = min(self.reach[order], key=lambda other: (self.km[other, order], other))
                self.clusters.setdefault(nearest, []).append(order)

    def trim(self) -> None:
        """Step 3: where there are too few drones, they take those farthest from the depot, and the truck the rest."""
        for orders in list(self.clusters.values()):
            orders.sort(key=lambda order: -self.depot_km[order])
            self.clusters.update({order: [] for order in orders[self.limit :] if self.to_doors})
            del orders[self.limit :]

    def move(self) -> None:
        """Step 4: shift each halt, place by place, towards the nearest anchor, as far as its whole cluster allows."""
        anchors = self.anchors or self.depots
        for site in list(self.clusters):
            if not self.clusters.get(site) or site in self.anchors:
                continue
            members, to_anchor = self._members(site), self.km[:, anchors[np.argmin(self.km[site, anchors])]]
            for other in sorted(self._sites_for(members), key=lambda other: (-to_anchor[other], other)):
                if site not in self.anchors and to_anchor[other] < to_anchor[site] and self._relocate(site, other):
                    site = other

    def merge(self) -> None:
        """Step 5: a small cluster joins the nearest other that can take it, one at an anchor if possible."""
        anchors = set(self.anchors)
        for site in list(self.clusters):
            if site not in anchors and 0 < len(members := self._members(site)) <= small_cluster(self.helpers):
                hosts = (self.reach[members[0]] & self.clusters.keys()) - {site}
                ranked = sorted(hosts, key=lambda host: (host not in anchors, self.km[site, host], host))
                any(self._relocate(site, host) for host in ranked)

    def _members(self, site: int) -> list[int]:
        return [site] * (site < self.count) + self.clusters[site]

    def _sites_for(self, members: list[int]) -> set[int]:
        """A truck can halt at a member, or at a depot, stop or anchor within reach of one."""
        reached = set[int]().union(*(self.reach[order] for order in members))
        elsewhere = {site for site in reached if site >= self.count or site not in self.reach}
        return elsewhere.union(members if self.to_doors else ())

    def _relocate(self, site: int, other: int) -> bool:
        sent = [order for order in self._members(site) if order != other]
        if len(sent) + len(self.clusters.get(other, ())) > self.limit or any(other not in self.reach[o] for o in sent):
            return False
        del self.clusters[site]
        self.clusters.setdefault(other, []).extend(sent)
        return True
