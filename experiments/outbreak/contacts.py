"""Contact chains: the farms linked to one by moves that follow each other in time."""

import itertools
import os
from typing import NamedTuple

import networkx as nx
import pandas as pd

from .records import FarmLabel, Replay


class Contact(NamedTuple):
    """A farm in a chain, with the last link of its shortest path from the traced farm."""

    farm: FarmLabel
    steps: int
    via: FarmLabel
    day: float


def contact_chain(moves: pd.DataFrame, farm: FarmLabel, *, ingoing: bool) -> pd.DataFrame:
    """All farms that `farm` can reach, or be reached from. Each move is later than the one before.

    Sweeping through time, away from the farm, meets every link after those that lead to it.
    """
    near, far = ("to_farm", "farm") if ingoing else ("farm", "to_farm")
    ordered = moves.sort_values("day", ascending=not ingoing, kind="stable")
    links = zip(*(ordered[column].tolist() for column in ("day", near, far)), strict=True)
    reached = {farm: Contact(farm, 0, farm, 0)}
    for day, same_day in itertools.groupby(links, key=lambda link: link[0]):
        found = [
            Contact(to, reached[by].steps + 1, by, day) for _, by, to in same_day if by in reached
        ]
        for contact in found:
            if contact.farm not in reached or contact.steps < reached[contact.farm].steps:
                reached[contact.farm] = contact
    del reached[farm]
    chain = pd.DataFrame(list(reached.values()), columns=list(Contact._fields))
    return chain.sort_values("steps", kind="stable", ignore_index=True)


def movement_network(replay: str | os.PathLike[str]) -> "nx.MultiDiGraph[FarmLabel]":
    """All farms, with an edge for each pair and market day: its `day`, `animals` and `infected`."""
    records = Replay(replay)
    moves = records.table("movements")
    moves["infected"] = moves.state.isin(["PI", "TI"]) | (moves.foetus == "PI")
    batches = moves.groupby(["farm", "to_farm", "day"]).infected.agg(["size", "sum"]).reset_index()
    network: nx.MultiDiGraph[FarmLabel] = nx.MultiDiGraph()
    network.add_nodes_from(records.farms)
    rows = zip(*(batches[column].tolist() for column in batches), strict=True)
    for key, (seller, buyer, day, animals, infected) in enumerate(rows):
        network.add_edge(seller, buyer, key, day=day, animals=animals, infected=infected)
    return network
