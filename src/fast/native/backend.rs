//! Cranelift, on this thread or on one of its own. Whatever fails here leaves the block interpreted.

use super::Runtime;
use super::assembler::Assembler;
use crate::fast::block::BlockId;
use cranelift_codegen::Context;
use cranelift_codegen::ir::Function;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module};
use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};

pub(super) enum Compiled {
    /// The addresses of the shared stubs. This is always the first message.
    Stubs { trampoline: usize, leave: usize, indirection: usize, value: usize, neutral: usize },
    /// A block with the address of its code, or `None` if compiling it failed.
    Block(BlockId, Option<usize>),
}

/// Owns the code that it has handed out.
pub(super) enum Compiler {
    Here(Box<Backend>, VecDeque<Compiled>),
    Aside(Sender<(BlockId, Function)>, Receiver<Compiled>),
    /// The host is not supported, or refuses threads or executable memory.
    Unavailable,
}

impl Compiler {
    pub fn start(
        backend: impl FnOnce() -> Option<(Backend, Compiled)> + Send + Copy + 'static,
        aside: bool,
    ) -> Compiler {
        let ((requests, queue), (outbox, results)) = (mpsc::channel(), mpsc::channel());
        let work = move || backend().map(|(backend, stubs)| backend.serve(stubs, &queue, &outbox));
        // On one core, a second thread would only hide what compiling costs.
        let has_spare_core = || std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        if aside
            && has_spare_core()
            && std::thread::Builder::new().name("betamill-jit".into()).spawn(work).is_ok()
        {
            return Compiler::Aside(requests, results);
        }
        backend().map_or(Compiler::Unavailable, |(backend, stubs)| {
            Compiler::Here(Box::new(backend), [stubs].into())
        })
    }

    pub fn submit(&mut self, block: BlockId, function: Function) {
        match self {
            Compiler::Here(backend, finished) => finished.push_back(backend.compile(block, function)),
            Compiler::Aside(requests, _) => drop(requests.send((block, function))),
            Compiler::Unavailable => {}
        }
    }

    pub fn finished(&mut self) -> Option<Compiled> {
        match self {
            Compiler::Here(_, finished) => finished.pop_front(),
            Compiler::Aside(_, results) => results.try_recv().ok(),
            Compiler::Unavailable => None,
        }
    }
}

pub(super) struct Backend {
    /// `None` only while it is being freed.
    module: Option<JITModule>,
    context: Context,
}

impl Backend {
    pub fn new(runtime: Runtime) -> Option<(Backend, Compiled)> {
        let mut flags = settings::builder();
        // Tail calls need the frame pointer on x86-64. The translator's code gains nothing from the optimiser.
        flags.set("preserve_frame_pointers", "true").ok()?;
        flags.set("opt_level", "none").ok()?;
        flags.set("unwind_info", "false").ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        if isa.pointer_bits() != 64 {
            return None;
        }
        let trampoline = Assembler::trampoline(isa.default_call_conv());
        let module = JITModule::new(JITBuilder::with_isa(isa, cranelift_module::default_libcall_names()));
        let mut backend = Backend { module: Some(module), context: Context::new() };
        let stubs = [
            trampoline,
            Assembler::leave_stub(runtime),
            Assembler::indirection_stub(runtime),
            Assembler::value_stub(runtime),
            Assembler::neutral_stub(runtime),
        ];
        let ids = stubs.map(|stub| backend.define(stub));
        let module = backend.module.as_mut()?;
        module.finalize_definitions().ok()?;
        let [trampoline, leave, indirection, value, neutral] =
            ids.map(|id| Some(module.get_finalized_function(id?).expose_provenance()));
        let stubs = Compiled::Stubs {
            trampoline: trampoline?,
            leave: leave?,
            indirection: indirection?,
            value: value?,
            neutral: neutral?,
        };
        Some((backend, stubs))
    }

    /// Compiles blocks until the machine is dropped, and only then frees their code.
    fn serve(mut self, stubs: Compiled, queue: &Receiver<(BlockId, Function)>, outbox: &Sender<Compiled>) {
        let blocks = queue.iter().map(|(block, function)| self.compile(block, function));
        let _ = std::iter::once(stubs).chain(blocks).try_for_each(|compiled| outbox.send(compiled));
    }

    fn compile(&mut self, block: BlockId, function: Function) -> Compiled {
        let entry = self.define(function).and_then(|id| {
            let module = self.module.as_mut()?;
            module.finalize_definitions().ok()?;
            Some(module.get_finalized_function(id).expose_provenance())
        });
        Compiled::Block(block, entry)
    }

    fn define(&mut self, function: Function) -> Option<FuncId> {
        let module = self.module.as_mut()?;
        let id = module.declare_anonymous_function(&function.signature).ok()?;
        self.context.clear();
        self.context.func = function;
        let defined = module.define_function(id, &mut self.context);
        debug_assert!(
            matches!(defined, Ok(()) | Err(cranelift_module::ModuleError::Allocation { .. })),
            "{defined:?}"
        );
        defined.ok().map(|()| id)
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        // If the compiler's thread dies early, the machine may still be running its code.
        if let Some(module) = self.module.take().filter(|_| !std::thread::panicking()) {
            // SAFETY: the machine that alone could enter this code has gone, or was never given it.
            unsafe { module.free_memory() };
        }
    }
}
