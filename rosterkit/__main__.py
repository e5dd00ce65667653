"""The process around the command line: signals, start-up costs and the last line of defence."""

import gc
import os
import signal
import sys

INTERRUPTED = 130
_interrupted = False


def main() -> None:
    _take_signals()
    _trim_start_up()
    try:
        from rosterkit.cli.main import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    except Exception as error:
        # An extension module that is interrupted while loading reports an ImportError.
        if _interrupted:
            status = INTERRUPTED
        elif sys.flags.dev_mode:
            raise
        else:
            status = 2
            print(
                f"rosterkit: internal error, {error!r}. Please report it, with the input and "
                "the traceback that PYTHONDEVMODE=1 shows.",
                file=sys.stderr,
            )
    if status > 1 or not _log_flushed() or _solver_winding_down():
        # Neither wait for a solver's thread nor try again to flush to a full disk.
        os._exit(status)
    gc.freeze()  # Collecting at exit can take as long as a small solve.
    sys.exit(status)


def _solver_winding_down() -> bool:
    threading = sys.modules.get("threading")
    return threading is not None and threading.active_count() > 1


def _log_flushed() -> bool:
    try:
        if sys.stderr:
            sys.stderr.flush()
    except OSError:
        return False
    return True


def _take_signals() -> None:
    def interrupt(number: int, frame: object) -> None:
        global _interrupted
        _interrupted = True
        raise KeyboardInterrupt

    def unraisable(failure: "sys.UnraisableHookArgs") -> None:
        # Python would print and forget a Ctrl-C that lands in a finaliser, as during imports.
        if failure.exc_type is KeyboardInterrupt:
            os._exit(INTERRUPTED)
        sys.__unraisablehook__(failure)

    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = unraisable
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)


def _trim_start_up() -> None:
    # No matrix here is large enough to repay starting a pool of BLAS threads.
    for library in ("OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    if not sys.warnoptions:
        import warnings

        warnings.simplefilter("ignore")  # Other libraries' warnings are not for planners.


if __name__ == "__main__":
    main()
