"""Folding the exchange's announced closures, and the make-up working days, into those already known."""

from collections.abc import Collection, Iterable
from datetime import date

from rules.calendar import Calendar, by_year

_SATURDAY, _DECEMBER = 5, 12
_LIBRARY = Calendar()


def calendar_of(closures: Collection[date], make_up_days: Collection[date] = ()) -> Calendar:
    return Calendar(by_year(closures), by_year(make_up_days)) if closures or make_up_days else _LIBRARY


def weekdays(days: Iterable[date]) -> set[date]:
    return {day for day in days if day.weekday() < _SATURDAY}


def overlaid(closures: Iterable[date], newer: Collection[date]) -> tuple[date, ...]:
    """Each year that `newer` touches is taken from it whole."""
    years = {day.year for day in newer}
    return tuple(sorted({*newer, *(day for day in closures if day.year not in years)}))


def whole_years(known: Calendar, given: Iterable[date], *, replace: bool = False) -> tuple[date, ...]:
    """`given` replaces an estimate, and is added to a known year unless told to replace that too."""
    days = weekdays(given)
    for year in {day.year for day in days}:
        if _spills(days, year) or not (replace or known.is_estimated(year)):
            days |= weekdays(known.closures_in(year))
    return tuple(sorted(days))


def whole_make_up_years(known: Calendar, given: Iterable[date], *, replace: bool = False) -> tuple[date, ...]:
    """`given` is added to a year's make-up days, unless told to replace them."""
    days = set(given)
    for year in {day.year for day in days}:
        if _spills(days, year) or not replace:
            days |= known.make_up_days_in(year)
    return tuple(sorted(days))


def _spills(days: Collection[date], year: int) -> bool:
    """A New Year holiday that starts in December says nothing about the rest of the old year."""
    into_next = any(day.year == year + 1 for day in days)
    return into_next and all(day.month == _DECEMBER for day in days if day.year == year)


def reopened(known: Calendar, closures: Collection[date]) -> list[date]:
    """The days that were taken to be closed, and that `closures` makes trading days."""
    years = {day.year for day in closures}
    return sorted(weekdays(day for year in years for day in known.closures_in(year)) - set(closures))
