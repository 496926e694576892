"""numba's compiler without the work that the kernels do not need. It takes about half the time.

By default, numba optimizes each helper, turns it into machine code, and does both again in every function that calls
it. Here only the whole kernel is optimized, once. The smaller savings are explained where they are made.

This builds on parts of numba that may change with each release. So `compiled` uses it only with the release that it was
tested with. The results are the same to the last bit either way.
"""
# numba has hardly any type annotations.
# mypy: disallow-untyped-calls=False

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache, wraps
from typing import Any

from llvmlite import binding as llvm
from numba.core import cgutils, codegen, compiler, compiler_machinery, lowering, typed_passes, types
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

# These passes serve closures, `with`, `raise`, array expressions, and variables that change their type.
_UNUSED_PASSES = {
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "InlineClosureLikes",
    "InlineInlinables",
    "InlineOverloads",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "PreLowerStripPhis",
    "ReconstructSSA",
    "RewriteDynamicRaises",
    "RewriteSemanticConstants",
    "WithLifting",
}
# Whether the kernel that is being compiled, with its helpers, may count an index from the end of an array.
_HAS_NEGATIVE_INDICES = ContextVar("has_negative_indices", default=True)


class LeanCompiler(compiler.CompilerBase):
    """The `pipeline_class` for a kernel and its helpers."""

    has_short_loops = False

    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.typingctx = _TYPING
        if state.library is None:
            library = _ShortLoopLibrary if self.has_short_loops else _KernelLibrary
            state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        pipeline.passes = [
            (_LoweringPass if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
            if step.__name__ not in _UNUSED_PASSES
        ]
        pipeline.finalize()
        return [pipeline]


class ShortLoopCompiler(LeanCompiler):
    """The `pipeline_class` for a kernel that has short inner loops, and no negative index."""

    has_short_loops = True

    def compile_extra(self, func: Any) -> Any:
        before = _HAS_NEGATIVE_INDICES.set(False)
        try:
            return super().compile_extra(func)
        finally:
            _HAS_NEGATIVE_INDICES.reset(before)


def register_helper(function: Callable[..., Any]) -> None:
    """Let compiled code call a function. It is translated once for each set of argument types, and then inlined."""

    @cache
    def translated(argument_types: tuple[Any, ...], has_negative_indices: bool) -> Any:
        flags: Any = compiler.Flags()
        flags.error_model = "numpy"
        flags.nrt = False
        flags.forceinline = True
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _HelperLibrary(target.codegen(), function.__name__)
        return compiler.compile_extra(typing, target, function, argument_types, None, flags, {}, library, LeanCompiler)

    @wraps(function)
    def signature_for(*argument_types: Any) -> Any:
        # Each constant has a type of its own, for which the function would be translated once more.
        return translated(tuple(map(types.unliteral, argument_types)), _HAS_NEGATIVE_INDICES.get()).signature

    def emit_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        helper = translated(signature.args, _HAS_NEGATIVE_INDICES.get())
        context.add_linking_libs([helper.library])
        return context.call_internal(builder, helper.fndesc, signature, arguments)

    type_callable(function)(lambda context: signature_for)
    lower_builtin(function, types.VarArg(types.Any))(emit_call)


class _KernelLibrary(codegen.JITCodeLibrary):
    """The code of a kernel. Its functions are only tidied up one by one, because they are optimized together later."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())


class _ShortLoopLibrary(_KernelLibrary):
    """The code of a kernel whose loops stay as they are. Unrolling or vectorizing a short loop only slows it down."""

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = options.loop_vectorization = options.loop_interleaving = False
        options.slp_vectorization = True  # joins statements that are written out for several lanes
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _HelperLibrary(_KernelLibrary):
    """The code of a helper. It becomes machine code only as a part of a kernel."""

    def _optimize_final_module(self) -> None:
        """Leave the optimization to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _RememberingTyping:
    """numba's typing context with a memory. numba would search all its rules again for every `+` and every index."""

    def __init__(self, context: Any) -> None:
        self._context = context
        self._resolve = cache(lambda function, args, kws: context.resolve_function_type(function, args, dict(kws)))
        self.resolve_setitem = cache(context.resolve_setitem)

    def resolve_function_type(self, function: Any, args: Any, kws: Any) -> Any:
        return self._resolve(function, tuple(args), tuple(dict(kws).items()))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


_TYPING = _RememberingTyping(cpu_target.typing_context)


class _Lowering(lowering.Lower):
    """Reads and writes one element of an array directly. numba's general code for any index is several times longer."""

    def lower_getitem(self, result_type: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if not self._is_element(array, index):
            return super().lower_getitem(result_type, expression, array, index, signature)
        value = self.builder.load(self._address(array, index))
        return self.context.cast(self.builder, value, self.typeof(array.name).dtype, result_type)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if not self._is_element(array, index):
            return super().lower_setitem(array, index, value, signature)
        element_type = self.typeof(array.name).dtype
        element = self.context.cast(self.builder, self.loadvar(value.name), self.typeof(value.name), element_type)
        return self.builder.store(element, self._address(array, index))

    def _is_element(self, array: Any, index: Any) -> bool:
        """Tell whether the index has one integer for each axis of a plain array in C order."""
        array_type, index_type = self.typeof(array.name), self.typeof(index.name)
        index_types: Any = index_type if isinstance(index_type, types.BaseTuple) else [index_type]
        return (
            isinstance(array_type, types.Array)
            and array_type.layout == "C"
            and array_type.aligned
            and array_type.dtype in (types.float64, types.intp)
            and [types.unliteral(each) for each in index_types] == [types.intp] * array_type.ndim
            and not self.context.enable_boundscheck
        )

    def _address(self, array: Any, index: Any) -> Any:
        builder = self.builder
        fields = self.context.data_model_manager[self.typeof(array.name)]
        array_value, index_value = self.loadvar(array.name), self.loadvar(index.name)
        is_tuple = isinstance(self.typeof(index.name), types.BaseTuple)
        offset = cgutils.intp_t(0)
        for axis, position in enumerate(cgutils.unpack_tuple(builder, index_value) if is_tuple else [index_value]):
            length = builder.extract_value(array_value, [fields.get_field_position("shape"), axis])
            from_start = position
            if _HAS_NEGATIVE_INDICES.get():
                is_from_end = builder.icmp_signed("<", position, cgutils.intp_t(0))
                from_start = builder.select(is_from_end, builder.add(position, length), position)
            offset = builder.add(builder.mul(offset, length), from_start) if axis else from_start
        return builder.gep(fields.get(builder, array_value, "data"), [offset])


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringPass(typed_passes.NativeLowering):
    _name = "ghxlab_lowering"
    lowering_class = _Lowering
