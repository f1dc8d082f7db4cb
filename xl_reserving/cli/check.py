from xl_reserving.cli.console import Batch, print_json, progress
from xl_reserving.cli.options import Books, Everything, Jobs, Json
from xl_reserving.refusal import Refusal

_MOST_OF_A_KIND = 20


def check(
    books: Books, as_json: Json = False, everything: Everything = False, jobs: Jobs = None
) -> None:
    """Audit workbooks: typed-over and odd formulas, errors, stale values, checks and overrides."""
    batch, reports = Batch(), []
    with progress() as stage:
        from xl_reserving.runs import batches
        from xl_reserving.runs.check import check_workbook

        for path, result in batches.run_all(check_workbook, batches.distinct(books), jobs, stage):
            if isinstance(result, Refusal):
                status, details = batch.refused(result), dict[str, object](error=str(result))
            else:
                lines = () if as_json else result.lines(None if everything else _MOST_OF_A_KIND)
                status, details = batch.done(lines, not result.faults), result.as_json()
            reports.append({"workbook": str(path), "status": status} | details)
    if as_json:
        print_json({"workbooks": reports})
    batch.end(quietly=as_json)
