"""What a reader must know before trusting a study's figures."""

import xarray as xr

from ..store.reading import study_of
from ..study.study import TIME
from ..words import counted
from .runs import reduce_runs

NOT_CALIBRATED = (
    "The model's defaults are those of the published paper. They are not calibrated to Germany's "
    "surveillance figures, and give far more PI calves than were found. region=germany is."
)
_MANY_MISSED = 0.1


def basis(study: xr.Dataset) -> list[str]:
    """On what parameters and which farms the figures rest."""
    plan = study_of(study)
    if plan.draws and plan.draws.keys:
        notes = [
            f"Each seed has its own draw from {plan.draws.source}. So the intervals cover the "
            "parameters as well as chance, but not the prices or the model's form."
        ]
    else:
        notes = [
            "The parameters are fixed, not drawn from a fit." if plan.region else NOT_CALIBRATED
        ]
    farms = plan.jobs[0].population
    if len({job.population.digest for job in plan.jobs}) == 1 and (farms.every > 1 or plan.region):
        sample = (
            f", a sample of 1 in {farms.every:,}. The virus dies out in a sample sooner than in "
            f"the whole population"
        )
        notes.append(
            f"Freedom and euros are for {population_of(study)}{sample * (farms.every > 1)}."
        )
    return notes


def population_of(study: xr.Dataset) -> str:
    plan = study_of(study)
    if len({job.population.digest for job in plan.jobs}) > 1:
        return "the simulated farms"
    settings, farms = plan.settings.population, counted(len(plan.jobs[0].population.labels), "farm")
    return f"the {farms}" + f" of {settings.name}" * (settings.file is None)


def missed_moves(study: xr.Dataset) -> list[str]:
    if study_of(study).movements is None:
        return []
    names = ["farm_moves", "moves_blocked", "moves_missed", "outside_moves_missed"]
    sums = reduce_runs(study, names, lambda runs: runs[names].sum(TIME))
    sums = sums.sel({key: sums[key] != "null" for key in ["movements.file"] if key in sums.dims})
    made, blocked, missed, outside = (float(sums[name].sum()) for name in names)
    recorded, notes = max(made + blocked + missed, 1), []
    if made + blocked + missed:
        notes.append(
            f"Of the recorded moves between farms, {made / recorded:.1%} were made, control "
            f"blocked {blocked / recorded:.1%}, and {missed / recorded:.1%} were missed for want "
            f"of such an animal."
        )
    if outside:
        each = outside / int(sums.farm_moves.count())
        notes.append(f"Of the recorded imports and exits, {each:,.0f} a run did not take place.")
    if missed > _MANY_MISSED * recorded:
        notes.append(
            "Warning: many moves are missed, so the virus travels less than the records allow. "
            "Check the farms' sizes, movements.age_classes, and the ages and sexes in the file."
        )
    return notes
