"""The arithmetic of the audit, on made-up tables with a known fault."""

import numpy as np
import pytest

from aed.evaluation.audit.confidence import confidence_of
from aed.evaluation.audit.diagnosis import diagnose, likeliest
from aed.evaluation.audit.polynomials import fits_along_lines, fits_in_space
from aed.evaluation.audit.printed_numbers import PrintedNumbers, StateColumn
from aed.evaluation.audit.series import off_series
from aed.evaluation.audit.slips import likely_slip
from aed.evaluation.audit.suspects import Screening

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
COLUMNS = [StateColumn("temperature", "K", 0.0), StateColumn("molality", "mol/kg")]


def screened(rows, columns=COLUMNS):
    """Each row has the texts of its state, and then that of its value."""
    numbers, texts = np.array(rows, float), [row[-1] for row in rows]
    steps = np.array([10.0 ** -len(text.partition(".")[2]) for text in texts])
    x, y = numbers[:, :-1], numbers[:, -1]
    return Screening(PrintedNumbers(columns, x, y, steps, lambda row, n: rows[row][n], texts))


def shown(rows, columns=COLUMNS):
    """Returns the row, the variable and the correction of each suspect that is not doubtful."""
    suspects = [(one, likeliest(one.explanations)) for one in diagnose(screened(rows, columns))]
    return [
        (one.row, best.axis, best.slip)
        for one, best in suspects
        if confidence_of(one.signs, best) != "doubtful"
    ]


def grid():
    """Six isotherms of seven molalities."""
    return [
        [f"{t + 273.15:.2f}", f"{m:.1f}", f"{1002 - 0.2 * t - 0.003 * t * t + 40 * m - m * m:.2f}"]
        for t in range(15, 75, 10)
        for m in np.arange(1, 8) / 2
    ]


def test_local_fits_agree_with_plain_least_squares():
    x, z = np.array([-2.0, -1, 1, 2, 4, 5, 7, 8]), np.array([1.0, -1, 2, 0, -2, 3, 1, -3])
    y = np.exp(x / 5) + z / 3
    line = fits_along_lines(x[:, None], y[None, :, None], np.ones((8, 1), bool), 2)
    constants, (squares,), *_ = np.polyfit(x, y, 2, full=True)
    assert line.expected[2, 0, 0] == pytest.approx(constants[-1])
    assert line.squares[2, 0, 0] == pytest.approx(squares)
    plane = fits_in_space(np.array([[x], [z]]), y[None, None], np.ones((1, 8), bool), 2)
    constants, (squares,), *_ = np.linalg.lstsq(np.column_stack([x**0, x, z]), y, rcond=None)
    assert plane.expected[1, 0, 0] == pytest.approx(constants[0])
    assert (plane.squares[1, 0, 0], plane.freedom[1, 0]) == pytest.approx((squares, 5), rel=1e-5)


@pytest.mark.parametrize(
    "curve",
    [
        lambda x: np.exp(9 * x),
        lambda x: 1 + x + 3 * (x > 0.5),
        lambda x: 2 + abs(x - 0.4),
        lambda x: 1 + np.sqrt(x),
        lambda x: 90 * (x + 0.02) ** 3 / (0.05 + (x + 0.02) ** 3),
        lambda x: 1 + x + np.exp(40 * (x - 1)),
    ],
    ids=["steep", "jump", "kink", "steep at the end", "cubic at the low end", "transition"],
)
def test_real_shapes_raise_nothing_and_an_error_on_them_does(curve):
    rows = [[f"{x:.4f}", f"{curve(x):.3f}"] for x in np.arange(33) / 32]
    assert shown(rows, COLUMNS[1:]) == []
    rows[23][1] = f"{float(rows[23][1]) * 1.1:.3f}"
    assert [row for row, *_ in shown(rows, COLUMNS[1:])] == [23]


@pytest.mark.parametrize(
    ("column", "printed", "correction"),
    [
        (2, "1037.33", "1067.33 (one wrong digit)"),
        (2, "106.733", "1067.33 (a shifted decimal point)"),
        (2, "-1067.33", "1067.33 (a stray sign)"),
        (0, "380.15", "308.15 K (two digits swapped)"),
        (0, "318.15", "308.15 K (one wrong digit)"),
        (0, "288.15", "308.15 K (which the table lacks)"),
        (0, "3081.5", "308.15 K (a shifted decimal point)"),
        (1, "2.7", "2.0 mol/kg (one wrong digit)"),
    ],
    ids=[
        "digit",
        "point",
        "sign",
        "off the grid",
        "printed twice",
        "copied",
        "far outside",
        "molality",
    ],
)
def test_a_slip_is_put_right_in_its_own_variable(column, printed, correction):
    rows = grid()
    # 1002 - 7 - 3.675 + 80 - 4
    assert rows[17][:2] == ["308.15", "2.0"]
    rows[17][2], rows[17][column] = "1067.33", printed
    assert shown(rows) == [(17, None if column == 2 else column, correction)]


def test_a_lost_sign_is_found_in_a_state():
    rows = [[f"{t}", f"{5 + t / 10:.3f}"] for t in range(-25, 30, 6)]
    rows[1][0] = "19"
    assert shown(rows, [StateColumn("temperature", "°C", 273.15)]) == [
        (1, 0, "-19 °C (a lost sign)")
    ]


@pytest.mark.parametrize("label", ["305.15", "328.15", "288.15", "380.15"])
def test_a_mislabelled_isotherm_is_one_series(label):
    assert off_series(screened(grid())) == []
    rows = [[t.replace("308.15", label), *rest] for t, *rest in grid()]
    (series,) = off_series(screened(rows))
    assert (series.axis, series.number, series.confidence) == (0, 308.15, "sure")
    assert series.rows.tolist() == list(range(14, 21))


@pytest.mark.parametrize(
    ("printed", "expected", "tolerance", "decimals", "slip"),
    [
        ("1.016", 1.0758, 0.002, 3, "1.076 (one wrong digit)"),
        ("0.695", 0.659, 0.001, 3, "0.659 (two digits swapped)"),
        ("11.63", 1.163, 0.001, 2, "1.163 (a shifted decimal point)"),
        ("109.0", 99.1, 0.3, 1, "99.0 (off by one in one place, with its carry)"),
        ("1.6388", 1.16388, 2e-5, 5, "1.16388 (a digit left out)"),
        ("0.412", -0.412, 0.001, 3, "-0.412 (a lost sign)"),
        ("2.841e-05", 2.481e-5, 1e-8, 3, "2.481e-05 (two digits swapped)"),
        ("0.6137", 0.5613, 2e-4, 4, None),
    ],
)
def test_the_simplest_slip_is_suggested(printed, expected, tolerance, decimals, slip):
    assert likely_slip(printed, expected, tolerance, decimals) == slip
