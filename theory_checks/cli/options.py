"""Options that several commands share."""

from typing import Annotated, Literal, TypeAlias

import typer

BudgetOption: TypeAlias = Annotated[
    Literal["quick", "deep"], typer.Option(help="deep searches 20 times as far.")
]
SeedOption: TypeAlias = Annotated[
    int, typer.Option(min=0, help="The same seed gives the same result.")
]
JobsOption: TypeAlias = Annotated[
    int | None, typer.Option(min=1, help="Local processes; one a core by default.")
]
SchedulerOption: TypeAlias = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
]
LayoutOption: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="sas|ass", help="P is (state, action, next) or (action, state, next)."),
]
FormatOption: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="matrix|table", help="The form of a text file that reads both ways."),
]
EncodingOption: TypeAlias = Annotated[
    str | None, typer.Option(metavar="NAME", help="The file's code page, such as cp1251.")
]
