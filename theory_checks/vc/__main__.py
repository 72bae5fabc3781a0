"""Count labellings, search for shattered sets, and test the paper's two VC lemmas."""

import functools
import json
from collections.abc import Sequence
from pathlib import Path

from hte.study.cli import run_command
from theory_checks.claims.study import publish, study_parser
from theory_checks.vc.verify import InvalidCertificate, verify


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on ``argv``, or on the command line, and return its exit status."""
    parser = study_parser("vc", __doc__)
    parser.add_argument(
        "--verify", type=Path, metavar="FILE", help="only check a saved certificate"
    )
    path = parser.parse_args(argv).verify
    if path is None:
        return run_command(parser, functools.partial(publish, "vc"), argv)
    try:
        found = json.loads(path.read_bytes())
        size = verify(found)
    except InvalidCertificate as error:
        parser.error(f"{path}: {error}")
    except (OSError, ValueError, RecursionError) as error:
        parser.error(f"cannot read {path} as a certificate: {error}")
    family = ", ".join(f"{name}={value}" for name, value in found["family"].items())
    print(f"Valid: all {2**size} labellings of {size} points have a witness ({family}).")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
