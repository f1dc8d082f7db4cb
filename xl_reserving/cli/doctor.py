import typer

from xl_reserving.cli.console import DONE, FAULTS


def doctor() -> None:
    """Check each link between the spreadsheet and Python, and say how to mend it."""
    from xl_reserving.doctor import examine
    from xl_reserving.doctor.findings import Verdict

    verdicts = []
    for finding in examine():
        verdicts.append(finding.verdict)
        typer.echo(f"{finding.verdict.value:8}{finding.link:13}{finding.detail}")
        if finding.remedy:
            typer.echo(f"{'':21}{finding.remedy}")
    raise typer.Exit(FAULTS if Verdict.FAULT in verdicts else DONE)
