"""An editor for each kind of parameter."""

from __future__ import annotations

from lregui.elements.contract.params import Choice, Coefficient, FluidName, Number, Param, Table
from lregui.elements.sensors.kinds import ResultName
from lregui.gui.document import Document
from lregui.gui.panels.fields.base import MIXED, Binding, Field, TableField, TextField
from lregui.gui.panels.fields.choices import ChoiceField, FluidField, ResultField
from lregui.gui.panels.fields.numbers import CoefficientField, NumberField

__all__ = ["MIXED", "Binding", "Field", "TextField", "make_field"]

_FIELDS: tuple[tuple[type[Param], type[Field]], ...] = (
    (Coefficient, CoefficientField),
    (Number, NumberField),
    (Choice, ChoiceField),
    (FluidName, FluidField),
    (Table, TableField),
    (ResultName, ResultField),
)


def make_field(document: Document, binding: Binding) -> Field:
    kind = next((field for param, field in _FIELDS if isinstance(binding.param, param)), TextField)
    return kind(document, binding)
