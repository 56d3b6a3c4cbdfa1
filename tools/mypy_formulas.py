"""A mypy plug-in that checks each call of a formula against the parameters of its function.

A formula declares its parameters as `Expr`, but it also takes numbers and arrays. Type annotations cannot say "the
same parameters, with another type in place of `Expr`", so this plug-in makes that substitution.
"""

from collections.abc import Callable

from mypy.nodes import ARG_STAR, CallExpr, Context
from mypy.plugin import MethodSigContext, Plugin
from mypy.types import AnyType, CallableType, Instance, Parameters, Type, UnionType, get_proper_type

_CALL = "hazbound.graph.formula.Formula.__call__"
_EXPR = "hazbound.graph.nodes.Expr"


class FormulaPlugin(Plugin):
    def get_method_signature_hook(self, fullname: str) -> Callable[[MethodSigContext], CallableType] | None:
        return _signature if fullname == _CALL else None


def _signature(context: MethodSigContext) -> CallableType:
    """Return one overload of `Formula.__call__`, with the function's parameters in place of `*args` and `**named`."""
    overload = context.default_signature
    parameters = get_proper_type(context.type.args[0]) if isinstance(context.type, Instance) else None
    if not isinstance(parameters, Parameters) or _takes_anything(parameters) or _unpacks_early(context.context):
        return overload
    admitted = overload.arg_types[0]
    if _is_expr(overload.ret_type):
        # This overload builds a step, so it takes an expression or a number.
        number = context.api.named_generic_type("builtins.float", [])
        admitted = UnionType([overload.ret_type, number])
    return overload.copy_modified(
        arg_types=[_in_place_of_expr(declared, admitted) for declared in parameters.arg_types],
        arg_kinds=parameters.arg_kinds,
        arg_names=parameters.arg_names,
    )


def _takes_anything(parameters: Parameters) -> bool:
    """Return whether nothing is known of the parameters' types, as with a bare `Formula` annotation."""
    is_variadic = [kind.is_star() for kind in parameters.arg_kinds] == [True, True]
    return is_variadic and all(isinstance(get_proper_type(declared), AnyType) for declared in parameters.arg_types)


def _unpacks_early(call: Context) -> bool:
    """Return whether arguments follow a `*sequence`. Mypy would assume that the sequence fills their parameters too."""
    return isinstance(call, CallExpr) and ARG_STAR in call.arg_kinds[:-1]


def _in_place_of_expr(declared: Type, admitted: Type) -> Type:
    proper = get_proper_type(declared)
    if isinstance(proper, UnionType):
        return UnionType.make_union([_in_place_of_expr(item, admitted) for item in proper.items])
    return admitted if _is_expr(declared) else declared


def _is_expr(declared: Type) -> bool:
    proper = get_proper_type(declared)
    return isinstance(proper, Instance) and proper.type.fullname == _EXPR


def plugin(version: str) -> type[Plugin]:
    return FormulaPlugin
