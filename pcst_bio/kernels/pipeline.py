"""numba's compiler, cut to what kernels need. They compile sooner, and run a quarter faster.

A kernel never counts an index from the end of an array, unless it is a constant such as -1. So an
element is one load, with no test of the sign. With bounds checks on, an index below 0 is an error.
"""

from typing import Any, ClassVar

from numba.core import compiler, compiler_machinery, config, lowering, typed_passes, types

# For closures, `with`, `raise`, literals, array expressions and reports, which no kernel has.
_IDLE_PASSES = frozenset(
    (
        *("WithLifting", "InlineClosureLikes", "MakeFunctionToJitFunction", "InlineInlinables"),
        *("RewriteSemanticConstants", "RewriteDynamicRaises", "FindLiterallyCalls"),
        *("LiteralUnroll", "LiteralPropagationSubPipelinePass", "NopythonRewrites"),
        *("DeadBranchPrune", "DumpParforDiagnostics"),
    )
)


class _Lowering(lowering.Lower):
    def _address(self, array: Any, index: Any) -> Any:
        """Of an element of a plain array, or else None."""
        kind, index_kind = self.typeof(array.name), self.typeof(index.name)
        is_plain = isinstance(kind, types.Array) and kind.ndim == 1 and kind.layout == "C"
        if not is_plain or not isinstance(index_kind, types.Integer):
            return None
        if getattr(index_kind, "literal_value", 0) < 0:
            return None
        builder, model = self.builder, self.context.data_model_manager[kind]
        at = self.context.cast(builder, self.loadvar(index.name), index_kind, types.intp)
        if config.BOUNDSCHECK:
            size = model.get(builder, self.loadvar(array.name), "nitems")
            with builder.if_then(builder.icmp_unsigned(">=", at, size), likely=False):
                self.context.call_conv.return_user_exc(builder, IndexError, (str(self.loc),))
        data = model.get(builder, self.loadvar(array.name), "data")
        return builder.gep(data, [at], inbounds=True)

    def lower_getitem(self, kind: Any, step: Any, array: Any, index: Any, signature: Any) -> Any:
        if (address := self._address(array, index)) is None:
            return super().lower_getitem(kind, step, array, index, signature)
        element = self.typeof(array.name).dtype
        value = self.context.unpack_value(self.builder, element, address)
        return self.context.cast(self.builder, value, element, kind)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if (address := self._address(array, index)) is None:
            return super().lower_setitem(array, index, value, signature)
        element, given = self.typeof(array.name).dtype, self.typeof(value.name)
        stored = self.context.cast(self.builder, self.loadvar(value.name), given, element)
        return self.context.pack_value(self.builder, element, stored, address)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(typed_passes.NativeLowering):
    _name = "pcst_bio_lowering"
    lowering_class = _Lowering


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_LoweringPass if step is typed_passes.NativeLowering else step, text)
            for step, text in manager.passes
            if step.__name__ not in _IDLE_PASSES
        ]
        manager.finalize()
        return [manager]


class KernelCompiler:
    """The passes are private to numba. If they have changed, its default compiler takes over."""

    fell_back: ClassVar[list[str]] = []

    def __init__(self, *arguments: Any, **named: Any) -> None:
        self._arguments, self._named = arguments, named

    def compile_extra(self, function: Any) -> Any:
        try:
            return _Compiler(*self._arguments, **self._named).compile_extra(function)
        except Exception:
            default = compiler.Compiler(*self._arguments, **self._named).compile_extra(function)
            self.fell_back.append(function.__name__)
            return default
