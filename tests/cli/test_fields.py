import enum
from typing import Literal

import attrs
import pytest

from interdiction import Trips, register, registry, trips_field
from interdiction_plugins.mst import MSTInterdiction


class Season(enum.Enum):
    SUMMER = 1
    WINTER = 2


@attrs.frozen(eq=False, kw_only=True)
class Variant(MSTInterdiction):
    """A problem with a field of every kind."""

    name = "variant"

    crew_size: int = attrs.field(validator=attrs.validators.gt(0), metadata={"help": "People to a crew."})
    target: "float | None" = None
    strict: bool = True
    mode: Literal["fast", "slow"] = "fast"
    season: Season = Season.SUMMER
    depots: tuple[str, ...] = ("A",)

    def describe(self, removed, before, after):
        return {
            "fields": [self.crew_size, self.target, self.strict, self.mode, self.season.name, self.depots]
        }


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(registry.problems, "_registered", {})
    register(Variant)


def test_fields_become_options_and_keep_their_defaults(run):
    line = "solve square.csv --problem=variant --budget 1 --json --crew-size 3"
    assert run(line).json["fields"] == [3, None, True, "fast", "SUMMER", ["A"]]
    more = "--variant-target 2.5 --no-strict --mode slow --season winter --depots B --depots C"
    assert run(f"{line} {more}").json["fields"] == [3, 2.5, False, "slow", "WINTER", ["B", "C"]]


def test_a_field_of_trips_takes_a_file(run, tmp_path):
    @register
    @attrs.frozen(eq=False)
    class Commute(MSTInterdiction):
        name = "commute"
        journeys: Trips | None = trips_field()

    (tmp_path / "od.csv").write_text("origin,destination,amount\nA,B,3\nC,C,1\n")
    line = "solve square.csv --problem commute --budget 1 --journeys od.csv"
    assert "od.csv: Trips to their own origin were left out" in run(line).out
    assert "That is the input" in run(f"{line} --output od.csv").err
    assert "--journeys FILE" in run("solve --help").out


def test_an_option_that_is_given_twice_gets_a_warning(run):
    line = "solve square.csv --problem variant --budget 1 --crew-size 3 --depots B --depots C"
    assert "Give it once" not in run(line).err
    assert "--crew-size was given 2 times" in run(f"{line} --crew-size 4").err


def test_the_network_may_be_a_keyword_as_older_attrs_make_it(run):
    @register
    @attrs.frozen(eq=False)
    class Keywords(MSTInterdiction):
        name = "keywords"
        network: object = attrs.field(kw_only=True)

    assert run("solve square.csv --problem keywords --budget 1").code == 0


def test_the_help_shows_them(run):
    text = run("solve --help").out.partition("With --problem variant")[2]
    assert "--crew-size" in text
    assert "People to a crew." in text


@pytest.mark.parametrize(
    ("options", "word"),
    [("", "--crew-size"), ("--crew-size 0", "must be > 0"), ("--crew-size 1 --mode odd", "slow")],
)
def test_a_bad_field_is_bad_input(run, options, word):
    ran = run(f"solve square.csv --problem variant --budget 1 {options}")
    assert ran.code == 2
    assert word in ran.err
