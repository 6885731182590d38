from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bvd_experiments as bvd
from bvd_experiments.outbreak import ranking
from bvd_experiments.outbreak.contacts import contact_chain
from bvd_experiments.outbreak.traceable import Traceable
from tests.helpers import command, store_of

WINDOW = "--from-day", "2005-08-02", "--to-day", "2005-10-31"


def test_the_chains_are_those_of_epicontacttrace(data, capsys):
    transfers = data / "movements" / "transfers.csv"
    for flags in ("--csv", "a.csv"), ("--csv", "b.csv", "--no-same-day"):
        assert command(capsys, "trace", transfers, "--all", *WINDOW, *flags)[0] == 0
    chains, strict = (pd.read_csv(name, index_col="farm") for name in ("a.csv", "b.csv"))
    assert chains.loc[[100, 584, 2645]].values.tolist() == [
        [5, 5, 7, 14],
        [8, 325, 1, 2],
        [6, 12, 8, 24],
    ]
    assert len(chains) == 11_904 and (chains != strict).any(axis=1).sum() == 892
    code, printed = command(capsys, "trace", transfers, "--farm", 584, *WINDOW)
    assert code == 0 and "325 farms, 8 directly" in printed and Path("trace-584.png").exists()


@settings(max_examples=60)
@given(
    st.lists(st.tuples(*[st.integers(0, n) for n in (3, 6, 6)]), min_size=1, max_size=20),
    st.booleans(),
)
def test_all_chains_at_once_are_those_of_each_farm(links, same_day):
    moves = pd.DataFrame(
        [link for link in links if link[1] != link[2]], columns=["day", "farm", "to_farm"]
    )
    records = Traceable()
    vars(records).update(
        from_day=0, to_day=3, farms=list(range(7)), day_zero=None, moves=lambda *_: moves
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ranking, "_BITS_AT_ONCE", 21)
        chains = bvd.contact_chains(records, same_day=same_day)
    for column, ingoing in ("ingoing_chain", True), ("outgoing_chain", False):
        alone = [len(contact_chain(moves, f, ingoing=ingoing, same_day=same_day)) for f in range(7)]
        assert chains[column].tolist() == alone


def register(count):
    Path("farms.csv").write_text(
        "id,animals,x,y\n" + "".join(f"F{i},40,{2000 * i},0\n" for i in range(count))
    )
    return "population.file=farms.csv"


@pytest.mark.parametrize("from_day", [0, 35, 45])  # at the start of a week, and within one
def test_a_trace_follows_an_infection_over_the_fence(from_day):
    quiet = [
        f"{key}=0"
        for key in (
            "start.seeded_farms",
            "start.unseeded.ti",
            "market.imports.pi",
            "market.imports.ti",
        )
    ]
    animal = "introduce=[{day:10,farm:F0,age:1500,state:PI}]"
    rules = "neighbours.beta=0.5", "herds.split_farms=1", "market.buying_threshold=999"
    study = store_of(
        "s", [register(4), *quiet, animal, *rules, "scenario=1", "seed=[2]", "days=2000"]
    )
    folder = bvd.replay(study, "r", from_day=from_day)
    infections = pd.read_parquet(folder / "infections.parquet")
    fence = infections[infections.route == "neighbour"]
    assert len(fence) == study.neighbour_infections.sel(time=slice(from_day + 1, None)).sum()
    assert (abs(fence.farm.str[1].astype(int) - fence.source_farm.str[1].astype(int)) == 1).all()
    assert len(fence) > 0 and infections.herd.notna().all() and (fence.source > 0).all()
    for case in fence.iloc[:: len(fence) // 6 + 1].itertuples():
        for _, path in bvd.trace(folder, case.farm, case.day).origins.groupby("path"):
            assert (
                path.farm.tolist()[:-1] == path.from_farm.tolist()[1:]
                and path.farm.iloc[-1] == case.farm
            )
            assert from_day or (path.farm.iloc[0], path.route.iloc[0]) == (
                "F0",
                "introduced animal",
            )


def test_a_trace_ends_at_an_outside_contact_and_takes_dates(capsys):
    quiet = "start.seeded_farms=0", "start.unseeded.ti=0", "market.buying_threshold=999"
    store_of(
        "s", [register(2), *quiet, "infection.outside=9", "scenario=1", "seed=[1]", "days=900"]
    )
    assert (
        command(capsys, "replay", "s", "--from-day", "1984-01-01", "--to-day", "1985-06-30")[0] == 0
    )
    code, printed = command(capsys, "trace", "replay", "--farm", "F1", "--day", "1985-06-01")
    assert code == 0 and "outside contact" in printed
    assert (
        "1983-12-29 to 1985-07-01"
        in command(capsys, "trace", "replay", "--farm", "F1", "--day", "1999-01-01")[1]
    )


@pytest.mark.usefixtures("on_workers")
def test_a_study_on_recorded_moves_warns_is_mapped_and_repeats_from_its_store_alone(capsys):
    Path("moves.csv").write_text("day,source,destination,n\n5,F0,F1,2\n90,F1,F2,3\n200,F2,F0,70\n")
    asked = (
        register(3),
        "movements.file=moves.csv",
        "scenario=[1,3]",
        "seed=[1,2]",
        "days=10950",
        "log_interval=50",
    )
    code, printed = command(
        capsys,
        "run",
        *asked,
        "record.farms=true",
        "neighbours.beta=0.01",
        "out=s",
        "cluster.workers=1",
    )
    assert code == 0 and "many moves are missed" in printed
    alone = store_of("alone", [*asked, "neighbours.beta=0.01"])
    Path("moves.csv").unlink(), Path("farms.csv").unlink()
    study = bvd.open_study("s")
    assert np.array_equal(study.infections, alone.infections)
    assert (
        (study.farm_moves + study.moves_blocked + study.moves_missed).sum("time") == 30 * 75
    ).all()
    bvd.replay(bvd.merge(["s"], "m"), "r", {"scenario": "3", "seed": 2})
    assert len(bvd.plot.farms(study).axes) == 2 * 4 + 1


def test_a_day_after_the_last_move_and_a_farm_without_moves(capsys):
    Path("m.csv").write_text(
        "date,source,destination,lot\n2020-01-05,F1,F2,a\n2020-02-20,F2,F3,b\n"
    )
    Path("farms.csv").write_text("id,animals\nF1,20\nF9,30\n")
    assert bvd.trace("m.csv", "F3", "2020-02-25").ingoing.farm.tolist() == ["F2", "F1"]
    assert bvd.trace("m.csv", "F1", "2020-01-01").outgoing.farm.tolist() == ["F2", "F3"]
    asked = "--farm", "F9", "--day", "2020-02-25"
    code, printed = command(capsys, "trace", "m.csv", "population.file=farms.csv", *asked)
    assert code == 0 and printed.count("0 farms, 0 directly") == 2
    assert "passed over: 'lot'" in printed and "outside the records" in printed
    assert "there is no farm F9" in command(capsys, "trace", "m.csv", *asked)[1]
