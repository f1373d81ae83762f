"""Commands whose arguments are formulas, which may start with a minus sign."""

import re
from typing import Any

from typer.core import TyperCommand


class TakingFormulas(TyperCommand):
    """An argument such as -s_12 is a formula here, and no run of one-letter options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Put a space before each such formula, and parse as usual."""
        options = [x for x in self.get_params(ctx) if x.param_type_name == "option"]
        with_values = {name for x in options if not getattr(x, "is_flag", 0) for name in x.opts}
        letters = "".join(name[1] for x in options for name in x.opts if len(name) == 2)
        spaced = [
            f" {x}" if re.match(f"-[^-{letters}]", x) and before not in with_values else x
            for before, x in zip(["", *args], args, strict=False)
        ]
        return super().parse_args(ctx, spaced)
