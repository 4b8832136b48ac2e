"""The demo bond's fictional terms and share prices, for `/bond`."""

from datetime import date, timedelta

import tomli_w

from bot.readers.source import Source
from rules.calendar import Calendar
from rules.meeting import Meeting

_AGE = timedelta(days=1000)  # late in the third year, whose interest a proposal would defer
_PRICED_DAYS = 40


def terms_file(meeting: Meeting, today: date) -> Source:
    issued = (today - _AGE).replace(day=10)
    keys = {
        "extends": "bond-standard-terms",
        "security_code": meeting.security_code,
        "issued": issued,
        "issue_ended": issued + timedelta(days=6),
        "coupons": ["0.3%", "0.5%", "1.0%", "1.5%", "1.8%", "2.0%"],
        "conversion_price": "10.00",
        "maturity_price": "112",
        "adjustments": [{"day": issued + timedelta(days=400), "dividend": "0.20"}],
        "balances": [{"day": today - timedelta(days=90), "yuan": (meeting.outstanding or 0) * 100}],
    }
    return Source("terms.toml", tomli_w.dumps(keys).encode())


def prices_file(today: date) -> Source:
    """A slow fall, so that the count towards a reset has begun."""
    calendar, rows = Calendar(), ["date,close"]
    for back in range(_PRICED_DAYS, 0, -1):
        fen = 750 + 5 * back
        rows.append(f"{calendar.shift(today, -back, 'trading-days')},{fen // 100}.{fen % 100:02}")
    return Source("prices.csv", "\n".join(rows).encode())
