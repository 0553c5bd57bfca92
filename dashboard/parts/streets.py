"""Choose where distances come from."""


def show_streets_menu() -> None:
    pass
