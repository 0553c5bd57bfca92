from engine.model.wording import counted, money


def test_counted():
    assert [counted(count, "order") for count in (0, 1, 1200)] == ["0 orders", "1 order", "1,200 orders"]


def test_money():
    assert [money(1204.5, "€"), money(-3, "CHF"), money(-0.001, "")] == ["€1,204.50", "−CHF 3.00", "0.00"]
