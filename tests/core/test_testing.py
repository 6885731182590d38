import numpy as np
import pytest

from bvd_core.world.codes import Assay, Event, Exit, Health
from tests.helpers import CLEAN, NO_TRADE, assert_share, fixed, journal, tallies

ENDEMIC = {"start.seeded_farms": 1}
FARMS = ((40, 100), (300, 30))


def of_kind(events, assay):
    return events[(events.event == Event.TEST) & (events.detail == assay)]


def test_the_ear_tag():
    all_pi = {
        "start.unseeded": {"ti": 0, "r": 0, "pi": 0.5},
        "lifetimes.pi": [{"probability": 1, "min": 9e3, "max": 9e3}],
    }
    changes = NO_TRADE | all_pi | {"breeding.female_share": 1}
    events = journal(changes, farms=FARMS, days=800, timeline={0: "2"})
    tags = of_kind(events, Assay.EAR_TAG).set_index("animal")
    assert tags.age.between(4, 30).all()
    infected = tags.health.isin([Health.PI, Health.TI])
    assert_share(tags.outcome[infected].sum(), infected.sum(), 0.99)
    assert not tags.outcome[~infected].any()
    positive = tags[tags.outcome & (tags.day < 700) & (tags.health == Health.PI)]
    retests = of_kind(events, Assay.BLOOD).set_index("animal").day
    removals = (
        events[(events.event == Event.EXIT) & (events.detail == Exit.POSITIVE_TEST)]
        .set_index("animal")
        .day
    )
    retested = positive.index.isin(retests.index)
    assert_share(retested.sum(), len(positive), 0.08)
    assert 50 < (retests - positive.day).max() <= 60
    assert (removals.reindex(positive.index) - positive.day)[~retested].between(3, 34).all()
    assert (removals - retests).dropna().between(3, 23).all()


def test_only_calves_born_under_the_ear_tag_are_tested():
    tags = of_kind(journal(timeline={0: "1", 500: "2", 1000: "1"}), Assay.EAR_TAG)
    assert (tags.day - tags.age).between(499.99, 1000.01).all()
    assert tags.day.max() > 1000


def test_each_move_follows_a_negative_test_and_a_failed_sale_is_off():
    events = journal(ENDEMIC, farms=FARMS, market="original", timeline={0: "2"})
    blood = of_kind(events, Assay.BLOOD)
    arrivals = events[events.event.isin([Event.MOVE, Event.IMPORT])]
    tested = arrivals.merge(blood, on=["animal", "day"], how="left")
    assert len(tested) > 500 and tested.outcome_y.eq(False).all()
    assert blood[blood.day % 7 == 0].outcome.any()


def test_quarantine_closes_a_farm_for_40_days_after_each_positive_test():
    options = {"farms": FARMS, "market": "original", "timeline": {0: "3"}}
    events, run = journal(ENDEMIC, **options), tallies(ENDEMIC, **options)
    refused_imports = set(events.animal) - set(events[events.event != Event.TEST].animal)
    positives = events[(events.event == Event.TEST) & events.outcome]
    positives = positives[
        ~(positives.animal.isin(refused_imports) & (positives.day % 7 == 0) & (positives.age > 480))
    ]
    for day in 100, 700, 1400:
        assert (
            run.farms_quarantined[day // 5]
            == positives[positives.day.between(day - 40, day, "right")].farm.nunique()
        )
    moves = events[events.event == Event.MOVE]
    since_sellers = moves.merge(positives, on="farm").eval("day_x - day_y")
    since_buyers = moves.merge(positives, left_on="other_farm", right_on="farm").eval(
        "day_x - day_y"
    )
    assert not since_sellers.between(0, 40, "neither").any()
    assert since_buyers.between(0, 40, "neither").any()


def test_quarantine_can_ban_buying():
    events = journal(ENDEMIC, farms=FARMS, strategy={"like": "3", "quarantine_bans_buying": True})
    positives = of_kind(events, Assay.EAR_TAG).query("outcome")
    since = events[events.event == Event.MOVE].merge(
        positives, left_on="other_farm", right_on="farm"
    )
    assert len(since) and not since.eval("day_x - day_y").between(0, 40).any()


def test_exactly_the_offspring_of_positive_mothers_are_kept_from_sale():
    """So many dams test positive that the table of them is written out several times."""
    changes = {"start.unseeded.pi": 0.1, "testing.sensitivity": 0.5}
    events = journal(
        changes, farms=FARMS, days=3000, market="original", strategy={"test_before_trade": True}
    )
    dam_of, marked, refused, positive_dams = {}, set(), 0, 0
    for event in events[events.event != Event.INFECTION].itertuples():
        if event.event == Event.BIRTH:
            dam_of.setdefault(event.other_animal, []).append(event.animal)
        elif event.event == Event.TEST:
            assert event.animal not in marked  # it is tested only when about to be sold
            if event.outcome:
                marked.update(dam_of.get(event.animal, ()))
                positive_dams += event.animal in dam_of
        elif event.event == Event.EXIT and event.detail in (Exit.POSITIVE_MOTHER, Exit.SURPLUS):
            assert (event.animal in marked) == (event.detail == Exit.POSITIVE_MOTHER)
            refused += event.animal in marked
    assert refused > 5 and positive_dams > 32


def test_a_negative_blood_test_clears_the_mark():
    """The whole herd is tested with the dam, and nobody has moved to another farm."""
    changes = ENDEMIC | {"market.buying_threshold": 10**6, "testing.sensitivity": 1}
    events = journal(changes, farms=FARMS, timeline={0: "7"})
    assert (
        of_kind(events, Assay.BLOOD)
        .query("outcome and age > 900")
        .animal.isin(events.other_animal)
        .any()
    )
    assert not ((events.event == Event.EXIT) & (events.detail == Exit.POSITIVE_MOTHER)).any()


@pytest.mark.parametrize(
    ("herd", "sample"),
    [(5, 5), (10, 8), (11, 10), (20, 10), (21, 12), (40, 12), (41, 13), (180, 13), (181, 14)],
)
def test_the_young_calf_windows_sample(herd, sample):
    bulls = {
        "start.female_share": 0,
        "start.age": fixed(100),
        "lifetimes.male": [{"probability": 1} | fixed(5000)],
    }
    events = journal(
        CLEAN | NO_TRADE | bulls, farms=[(herd, 1)], days=1000, timeline={0: "1", 10: "7"}
    )
    tested = of_kind(events, Assay.ANTIBODY).groupby("day").animal.nunique()
    assert tested.to_dict() == {196: sample, 382: sample, 568: sample}  # later they are too old


def test_one_positive_sample_has_the_whole_herd_tested():
    events = journal(
        CLEAN | NO_TRADE | {"start.unseeded.r": 0.05},
        farms=[(50, 100)],
        days=190,
        timeline={0: "7"},
    )
    alarmed = of_kind(events, Assay.ANTIBODY).query("outcome").farm.unique()
    before = events[events.day < 186]
    size = 50 + np.bincount(
        before.farm, (before.event == Event.BIRTH) * 1 - (before.event == Event.EXIT)
    )
    assert 0 < len(alarmed) < 100
    assert of_kind(events, Assay.BLOOD).groupby("farm").size().to_dict() == {
        farm: size[farm] for farm in alarmed
    }


@pytest.mark.parametrize("marker", [False, True])
def test_the_antibody_test_ignores_a_marker_vaccine(marker):
    events = journal(CLEAN, strategy={"like": "9", "marker_vaccine": marker})
    vaccinated = of_kind(events, Assay.ANTIBODY).query("health == @Health.V")
    assert_share(vaccinated.outcome.sum(), len(vaccinated), 0 if marker else 0.99)


def test_a_test_at_a_logged_time_goes_before_the_logging():
    dam = {"day": 0, "farm": 1, "age": 800, "state": "S", "foetus": "uninfected"}
    changes = (
        CLEAN
        | NO_TRADE
        | {
            "introduce": [dam],
            "start.female_share": 0,
            "breeding.gestation": {"min": 280, "max": 280},
            "breeding.stillbirth": 0,
            "breeding.female_share": 1,
            "lifetimes.calf_death": [],
            "testing.ear_tag_age": fixed(10),
        }
    )
    run = tallies(changes, days=300, timeline={0: "2"})
    assert (run.births[285 // 5], run.ear_tag_tests[290 // 5]) == (1, 1)
