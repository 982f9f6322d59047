"""Start the command."""

import gc
import os


def main() -> None:
    # NumPy's linear algebra is not used, and its threads cost time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage.
    gc.set_threshold(100_000)
    from pfflint.cli import main as run

    run()


if __name__ == "__main__":
    main()
