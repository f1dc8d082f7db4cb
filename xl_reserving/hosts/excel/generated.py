"""The VBA and the ribbon that are made from the registry of functions and the list of actions."""

import unicodedata
from xml.sax.saxutils import quoteattr

from xl_reserving.actions import ACTIONS, SHAPE_PREFIX, Action
from xl_reserving.udfs import FUNCTIONS
from xl_reserving.udfs.kinds import Kind
from xl_reserving.udfs.registry import Argument, WorksheetFunction

_MAX_HELP = 255
_PLAIN_SIGNS = str.maketrans({"×": "*", "−": "-"})


def functions_module() -> str:
    return "\n".join(["Option Explicit\n", *map(_wrapper, FUNCTIONS.values())])


def help_module() -> str:
    lines = ["Option Explicit", "Option Private Module", "", "Public Sub XlrDescribeFunctions()"]
    for function in FUNCTIONS.values():
        helps = ", _\n        ".join(_literal(_argument_help(each)) for each in function.arguments)
        lines.append(
            f'    Application.MacroOptions Macro:="{function.name}", Category:="Reserving", _\n'
            f"        Description:={_literal(function.summary)}, ArgumentDescriptions:=Array( _\n"
            f"        {helps})"
        )
    return "\n".join([*lines, "End Sub", ""])


def buttons_module() -> str:
    lines = ["Option Explicit", ""]
    for action in ACTIONS:
        name = macro(action)
        lines += [
            f'Public Sub {name}()\n    XlrPerform "{action.name}", "{action.needs}"\nEnd Sub\n',
            f"Public Sub {name}Clicked(control As IRibbonControl)\n    {name}\nEnd Sub\n",
        ]
    lines += ["Public Function XlrMacroFor(ByVal shapeText As String) As String"]
    lines += [
        f'    If shapeText = "{SHAPE_PREFIX}{action.name}" Then XlrMacroFor = "{macro(action)}"'
        for action in ACTIONS
    ]
    return "\n".join([*lines, "End Function", ""])


def ribbon() -> str:
    buttons = "".join(
        f'<button id="xlr_{action.name}" label={quoteattr(action.label)} size="large" '
        f'imageMso="{action.icon}" supertip={quoteattr(action.tip)} '
        f'onAction="XlrButtons.{macro(action)}Clicked"/>'
        for action in ACTIONS
    )
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui"><ribbon><tabs>'
        f'<tab id="xlr_tab" label="Reserving"><group id="xlr_group" label="xl-reserving">{buttons}'
        "</group></tab></tabs></ribbon></customUI>"
    )


def macro(action: Action) -> str:
    return "Xlr" + action.name.title().replace("_", "")


def _wrapper(function: WorksheetFunction) -> str:
    declared = ", ".join(
        f"{'' if each.required else 'Optional '}ByVal {each.name} As Variant"
        for each in function.arguments
    )
    values = "".join(f", XlrValue({each.name})" for each in function.arguments)
    return (
        f"Public Function {function.name}({declared}) As Variant\n"
        f"Attribute {function.name}.VB_Description = {_literal(function.summary)}\n"
        f'    {function.name} = XlrCall(Array("{function.name}", XlrIs1904(){values}))\n'
        "End Function\n"
    )


def _argument_help(argument: Argument) -> str:
    is_listed = argument.choices and argument.kind is Kind.CHOICE
    choices = f" One of {', '.join(argument.choices)}." if is_listed else ""
    return f"{'' if argument.required else 'Optional. '}{argument.help}{choices}"


def _literal(text: str) -> str:
    """A VBA string in ASCII, since modules are stored in a code page that differs by country."""
    plain = unicodedata.normalize("NFKD", text.translate(_PLAIN_SIGNS)).encode("ascii", "ignore")
    return '"{}"'.format(plain.decode()[:_MAX_HELP].replace('"', '""'))
