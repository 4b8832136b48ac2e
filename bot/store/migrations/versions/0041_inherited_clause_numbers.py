"""Takes out of stored bond terms the clause numbers that came with the bundled clauses.

They are another company's. Stored terms do not say what their file extended, so each is known by its place.
"""

import json

import sqlalchemy as sa
from alembic import op

revision = "0041"
down_revision = "0040"

_BUNDLED = {
    "adjustment": "6(2)",
    "conversion": "(二)",
    "interest": "7(2)",
    "maturity": "7(1)",
    "call": "7(2)",
    "small_balance": "7(2)",
    "put": "8(1)",
    "extra_put": "8(2)",
    "reset": "9(1)",
    "floor": "9(1)",
}


def upgrade() -> None:
    connection, stored = op.get_bind(), sa.table("bond_terms", sa.column("body_id"), sa.column("content"))
    for body_id, content in connection.execute(sa.select(stored)).all():
        terms = json.loads(content)
        for name, number in _BUNDLED.items():
            if terms.get(name) and terms[name]["clause"] == number:
                terms[name]["clause"] = "-"
        content = json.dumps(terms, ensure_ascii=False, separators=(",", ":"))
        connection.execute(stored.update().filter_by(body_id=body_id).values(content=content))
