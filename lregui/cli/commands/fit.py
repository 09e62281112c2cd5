"""``lregui fit FILE --log LOG --match COLUMN=NAME --vary ID.PARAM=FROM:TO``"""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

import lregui
from lregui.cli import console, options, studies
from lregui.errors import InputError
from lregui.i18n import N_, Text, _

if TYPE_CHECKING:
    from lregui.studies.measured.fitting import FitResult

HELP = N_("Fit inputs to the log of a test, with their 95 % intervals.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def repeated(name: str, metavar: str, help: str) -> None:
        parser.add_argument(name, action="append", default=[], metavar=metavar, help=help)

    options.add_project(parser)
    repeated("--log", "LOG", _("a CSV, XLSX, LVM, TDMS or MATLAB file; several make one test"))
    repeated(
        "--match", "COLUMN=NAME", _("a column and the series, result or sensor that it is compared with")
    )
    repeated(
        "--start", "SECONDS", _("the moment of the log, from its first row, that is the simulation's zero")
    )
    repeated("--vary", "ID.PARAM=FROM:TO", _("an input to fit, and its bounds"))
    parser.add_argument(
        "--out", metavar="FITTED.lre", help=_("write the project with the fitted values and the test")
    )
    parser.add_argument("--end", metavar="SECONDS", help=_("the last moment of the log that is compared"))
    repeated("--drive", "COLUMN=ID.PARAM", _("a column that an input follows, such as a boundary's pressure"))
    repeated(
        "--during", "ID.PARAM=VALUE", _("an input that differed only in the test, as in tank.fluid=water")
    )
    repeated(
        "--unit", "COLUMN=UNIT", _("a column's unit, as in PT1=psig, or a calibration, as in PT1=250psig")
    )
    parser.add_argument(
        "--units-from", metavar="FILE", help=_("a second file that lists the channels' units")
    )
    repeated("--uncertainty", "COLUMN=VALUE", _("a sensor's uncertainty, which widens the intervals"))
    parser.add_argument(
        "--time", metavar="COLUMN", type=options.text, help=_("the column that holds the time")
    )
    parser.add_argument("--rate", metavar="HZ", help=_("samples a second, for a log without a clock"))
    parser.add_argument("--mode", choices=["flow", "simulate"], help=_("compare with flow mode, or in time"))
    repeated("--test", "NAME", _("a test saved in the project; without --log, all of them by default"))
    studies.add_running(parser)


def run(args: argparse.Namespace) -> int:
    def by_column(option: str, form: str) -> dict[str, str]:
        """A heading may itself hold “=”."""
        turned = (options.text(argument).rpartition("=") for argument in getattr(args, option))
        escaped = [name.replace("=", "\0") + equals + value for name, equals, value in turned]
        return {k.replace("\0", "="): v for k, v in studies.assignments(escaped, f"--{option}", form).items()}

    project = options.load_project(args)
    for log in args.log:
        for out in (
            out for out in (args.out, args.xlsx) if out and os.path.exists(out) and os.path.exists(log)
        ):
            if os.path.samefile(out, log):
                raise InputError(Text("“{path}” is the log itself. Write under another name.", path=out))
    with studies.interruptible(_("Fitting")) as (progress, interrupted):
        result = lregui.fit(
            project,
            args.log or None,
            by_column("match", "COLUMN=NAME"),
            studies.assignments(args.vary, "--vary", "ID.PARAM=FROM:TO"),
            args.start or None,
            end=args.end,
            drive=by_column("drive", "COLUMN=ID.PARAM"),
            during=options.read_values(
                project, studies.assignments(args.during, "--during", "ID.PARAM=VALUE")
            ),
            unit=by_column("unit", "COLUMN=UNIT"),
            units_from=args.units_from,
            uncertainty=by_column("uncertainty", "COLUMN=VALUE"),
            time=args.time,
            rate=args.rate,
            mode=args.mode,
            tests=[options.text(name) for name in args.test] or None,
            executor=args.workers,
            progress=progress,
        )
    if not args.json:
        _print(result)  # First, so that a file that cannot be written does not cost the results.
    for path in _export(result, args):
        if not args.json:
            console.say(Text("Wrote {path}", path=path))
    if args.json:
        console.print_json(result.to_dict())
    return console.INTERRUPTED if interrupted.is_set() else console.SOLVED if result.ok else console.UNSOLVED


def _print(result: FitResult) -> None:
    from lregui.cli.tables import print_messages, print_table
    from lregui.files.logs.displays import fit_tables

    for table in fit_tables(result) if result.ok else ():
        print_table(table)
    print_messages(result.messages)


def _export(result: FitResult, args: argparse.Namespace) -> list[str]:
    wanted = [path for path in (args.out, args.xlsx) if path]
    if not result.complete:
        for path in wanted:
            console.tell(Text("{path} is not written, because the fit did not end.", path=path))
        return []
    if args.out:
        lregui.save(result.fitted, args.out)
    if args.xlsx:
        from lregui.files.logs.displays import comparison_displays, conditions_tables, fit_tables
        from lregui.files.workbook import write_displays

        each = (
            item for c in result.comparisons for item in comparison_displays(result.built, c, misses=False)
        )
        tables = [*fit_tables(result), *conditions_tables(result.built, result.comparisons)]
        write_displays(args.xlsx, [*tables, *each], result.messages, result.fitted)
    return wanted
