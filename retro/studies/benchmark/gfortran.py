"""gfortran as a peer: a listing compiled without optimisation, and run in this computer's own arithmetic."""

import shutil
import subprocess
import tempfile
from pathlib import Path

# The listing's main program follows this, and so becomes a subroutine. Starting a process takes longer than any
# workload does, so the program times itself. Its last line is the best time in seconds.
TIMER = """\
      INTEGER*8 BEGAN, ENDED, RATE, BEST
      BEST = HUGE(BEST)
      DO 10 I = 1, {repeats}
      CALL SYSTEM_CLOCK(BEGAN, RATE)
      CALL TIMED
      CALL SYSTEM_CLOCK(ENDED)
   10 BEST = MIN(BEST, ENDED - BEGAN)
      PRINT *, DBLE(BEST)/DBLE(RATE)
      END
      SUBROUTINE TIMED
"""


def is_installed() -> bool:
    return shutil.which("gfortran") is not None


def milliseconds(listing: str, repeats: int) -> float | None:
    """The best time of a listing that begins with its main program, or None if gfortran cannot run it."""
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "timed.f"), Path(folder, "timed")
        source.write_text(TIMER.format(repeats=repeats) + listing)
        try:
            subprocess.run(["gfortran", "-O0", "-std=legacy", source, "-o", program], check=True, capture_output=True)
            printed = subprocess.run([program], check=True, capture_output=True, text=True).stdout
        except (OSError, subprocess.CalledProcessError):
            return None
    return float(printed.split()[-1]) * 1e3
