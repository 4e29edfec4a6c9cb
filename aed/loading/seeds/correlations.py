"""Brings the shipped correlations to a database."""

from collections import defaultdict
from dataclasses import replace

from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import CorrelationRow
from aed.correlations.narrowing import narrow_callers
from aed.correlations.ranking import set_rank
from aed.correlations.storing import RANK_STEP, CheckedCorrelation
from aed.loading.seeds.marks import Seed
from aed.loading.seeds.update import SeedUpdate
from aed.registry.substances import Substances
from aed.registry.systems import System, system_ids
from aed.store.records import StoredRecord
from aed.store.schema.correlations import correlation


def bring_correlations(update: SeedUpdate, seeds: list[Seed]) -> None:
    """A seed with no rank comes after the seeds before it, whatever else the database holds."""
    known, has_corrected = CorrelationSet(update.connection), False
    # An evaluation may be of a salt that is composed from its ions, and not stored yet.
    known.substances = Substances(update.connection, update.change)
    last_ranks: dict[tuple[int, str], int] = defaultdict(int)
    former_ranks = {equation.about.id: equation.about.rank for equation in known.equations}

    def rank_of(seed: Seed, subject: tuple[int, str], *, peeks: bool = False) -> int | None:
        if not seed.record.recommended:
            return None
        rank: int = (
            last_ranks[subject] + RANK_STEP if seed.record.rank is None else seed.record.rank
        )
        last_ranks[subject] = last_ranks[subject] if peeks else max(last_ranks[subject], rank)
        return rank

    new: list[tuple[Seed, StoredRecord, System]] = []
    for seed in seeds:
        old = known.numbered(seed.mark.record_id or 0) if update.is_settled(seed) else None
        if old and not (old.calls and has_corrected):
            subject = (old.property.id, old.medium.name)
            if old.about.rank == rank_of(seed, subject, peeks=True):
                rank_of(seed, subject)
                continue
        checked, digest = None, seed.mark.digest
        with update.bringing(seed):
            # The tests try every seed out, which is too slow to repeat in each database.
            checked = CheckedCorrelation.of(seed.record, update.codes, known, tries_out=False)
        if not checked:
            continue
        rank = rank_of(seed, (checked.equation.property.id, checked.system.name))
        if not checked.held:
            rows = checked.numbered_rows(update.change.new_id(correlation), 0, rank)
            about = CorrelationRow._make(map(rows.row.get, CorrelationRow._fields))
            known.take(replace(checked.equation, about=about))
            new.append((seed, rows, checked.system))
            continue
        _add(update, new)
        seed.mark.digest = digest
        with update.bringing(seed):
            seed.mark.record_id = checked.held.about.id
            if update.correct(seed, checked.as_rows(update.change, rank)):
                known.read_again(checked.held.about.id)
                has_corrected = True
    _add(update, new)
    for caller, fault in narrow_callers(update.change, known) if has_corrected else ():
        if caller.about.rank is not None:
            set_rank(update.change, [caller], None)
            known.forget()
            update.keep(f"{caller.label} was retired, since what it calls was corrected: {fault}")
    update.read_history_again()
    _name_ties(update, known, former_ranks)


def _add(update: SeedUpdate, new: list[tuple[Seed, StoredRecord, System]]) -> None:
    """Stores the waiting correlations at once, and empties their list."""
    if new:
        systems = system_ids(update.change, (system for _, _, system in new))
        for seed, rows, system in new:
            rows.row["system_id"] = systems[system.name]
            update.note_added(seed, rows.row["id"])
        update.change.add(correlation, [rows for _, rows, _ in new])
        new.clear()


def _name_ties(
    update: SeedUpdate, known: CorrelationSet, former_ranks: dict[int, int | None]
) -> None:
    """Says which is preferred wherever a seed has just got the rank of another correlation."""
    peers = defaultdict(list)
    for equation in known.equations:
        if equation.about.rank is not None:
            peers[equation.property.id, equation.medium.name, equation.about.rank].append(equation)
    for first, *others in peers.values():
        tied = [one.about for one in (first, *others)]
        is_new = any(former_ranks.get(one.id) != one.rank for one in tied)
        if others and is_new and not all(update.is_shipped(correlation, one.id) for one in tied):
            update.keep(
                f"{first.label} now shares the rank {first.about.rank} with "
                f"{' and '.join(one.name for one in others)}, and is preferred since it was "
                "stored first. aed rank changes that."
            )
