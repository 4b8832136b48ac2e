"""`bondvote count` on the example, beside the import of the libraries that it stands on."""

from pathlib import Path
from statistics import median

from benchmarks.bots import ROOT
from benchmarks.figures import ms, show
from benchmarks.register import timed

_RUNS = 9
_RATIO_OF_FIRST_RELEASE = 2.65


async def run(folder: Path) -> None:
    meeting, register, ballots = (
        ROOT / "examples" / each for each in ("meeting.toml", "register.csv", "ballots.csv")
    )
    commands = (
        ("-c", "import pydantic, holidays, typer, babel"),
        (
            "-c",
            "from bot.cli.main import main; main()",
            "count",
            meeting,
            "--register",
            register,
            "--ballots",
            ballots,
        ),
    )
    compiled = ("-X", f"pycache_prefix={folder / 'compiled'}")  # the first turn compiles, as installing does
    turns = [
        [(await timed(*compiled, *each, folder=folder))[0] for each in commands] for _ in range(1 + _RUNS)
    ][1:]
    baseline, ours = map(median, zip(*turns, strict=True))
    show("import pydantic, holidays, typer, babel", ms(baseline))
    show("bondvote count", ms(ours))
    ratio, most = ours / baseline, _RATIO_OF_FIRST_RELEASE
    show("  ratio", f"{ratio:.2f}", f"no slower than 0.1.0's {most}", ratio <= most)
