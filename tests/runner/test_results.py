import pytest

from manyfront.runner.results import ResultReader, read_number

PRINTED_AS = {
    "json": 'meshing\n{"mass": 1500, "Höhe": -2}\n\n',
    "json as a tell": '{"objectives": {"mass": 1500}, "constraints": {"Höhe": [-2]}}',
    "indented json": 'log {\n{\n  "mass": 1500,\n  "Höhe": -2\n}\n',
    "json before a farewell": '{"mass": 1, "Höhe": 1}\n{"mass": 1500, "Höhe": -2}\nLicence returned',
    "json after an echo of the deck": 'mass = 7\n{"mass": 1500, "Höhe": -2}',
    "printf's json": '{"mass":  1.5D+03, "Höhe": -2.,}',
    "python's dict": "{'mass': np.float64(1500.0), 'Höhe': -2}",
    "quoted": 'mass = "1500"\nHöhe = "-2"',
    "lines": "mass = 1500\nHöhe=-2",
    "fortran": " MASS   =  1.5D+03\n HÖHE   = -.2d1",
    "iterations": "mass = 1\nHöhe = -2\nmass = 1500\n",
    "units": "mass [kg] = 1500\nHöhe = -2 mm",
    "one line": "mass=1500, Höhe=-2",
    "behind a label": "[12:00:01] INFO: mass = 1500 kg Höhe = −2.",
    "other quantities": "mass = 1500\nHöhe = -2\ntotal mass = 9\nbiomass = 9\nmass_2 = 9",
    "colours and progress bars": "10%\r99%\r\x1b[32mmass\x1b[0m = 1500\r\nHöhe = -2\r\n",
    "windows-1252": "mass = 1500\nHöhe = -2".encode("cp1252"),
    "powershell": "mass = 1500\r\nHöhe = -2\r\n".encode("utf-16"),
    "byte-order mark": '{"mass": 1500, "Höhe": -2}'.encode("utf-8-sig"),
    "binary noise": b"\x81\xff\x00\x07 dump\n" + "mass = 1500\nHöhe = -2".encode(),
}


def read(tmp_path, printed, names):
    (path := tmp_path / "log").write_bytes(printed.encode() if isinstance(printed, str) else printed)
    return {name: read_number(value) for name, value in ResultReader(names).read(path).items()}


@pytest.mark.parametrize("form", PRINTED_AS)
def test_results_are_found_however_they_are_printed(tmp_path, form):
    assert read(tmp_path, PRINTED_AS[form], ["mass", "Höhe"]) == {"mass": 1500, "Höhe": -2}


def test_names_that_resemble_each_other_keep_their_own_values(tmp_path):
    names = ["e", "E", "stress", "max stress", "f(x)"]
    printed = "stress = 3\nmax stress = 4\nE = 2\ne = 1\nf(x) = 5"
    assert read(tmp_path, printed, names) == dict(zip(names, [1, 2, 3, 4, 5], strict=True))


@pytest.mark.parametrize("value", ["NaN", "*******", "12,5", "1,250", "", "1.2.3", "3kg", "1/2", "10²"])
def test_a_last_value_that_is_no_number_is_not_replaced_by_an_earlier_one(tmp_path, value):
    assert read(tmp_path, f"mass = 1\nmass = {value}\n", ["mass"]) == {"mass": None}


def test_fortran_drops_the_letter_of_a_long_exponent():
    assert read_number("1.5-103") == 1.5e-103
