"""The library's advice to pass keywords, rewritten as the options of the command line."""

import ast
import re

from fastmap.cli.inputs import LOAD_OPTIONS, flag

_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_VALUE = rf"{_TEXT}|True|False|{_NUMBER}|\({_NUMBER}, {_NUMBER}\)"
_NAME = "|".join([*LOAD_OPTIONS, "method"])
_KEYWORD = re.compile(rf"({_NAME})=({_VALUE})?")
# Keywords with only commas between them are one piece of advice. A function has no flag.
_ADVICE = re.compile(
    rf"(?<= )(?:(?P<python>(?:\w+=(?:{_VALUE}), )*is_wall=(?:lambda (?:{_TEXT}|[^;])*)?)"
    rf"|(?:(?:{_NAME})=(?:{_VALUE}), (?=(?:{_NAME})=))*(?:{_NAME})=(?:{_VALUE})?)"
)


def with_flags(message: str) -> str:
    return _ADVICE.sub(_rewritten, message)


def _rewritten(advice: re.Match[str]) -> str:
    if advice["python"]:
        return f"{advice[0]} (from Python)"
    return " ".join(_as_flag(*keyword) for keyword in _KEYWORD.findall(advice[0]))


def _as_flag(name: str, written: str) -> str:
    if written in ("", "True", "False"):
        return flag(f"no_{name}" if written == "False" else name)
    if written[0] in "'\"":
        try:
            text = ast.literal_eval(written)
        except (ValueError, SyntaxError):  # it was the file's own text, and no advice
            text = written[1:-1]
        written = "'" + text.replace("'", "'\\''") + "'"  # as a shell reads it
    else:
        written = written.strip("()").replace(" ", "")
    return flag(name) + ("=" if written.lstrip("'").startswith("-") else " ") + written
