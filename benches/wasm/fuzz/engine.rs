//! The subject: wasmi compiles a module and calls each of its functions, within bounds on time and memory.

#[path = "../../common/texts.rs"]
mod texts;

use wasmi::{CompilationMode, Config, Engine, Instance, Module, Store, StoreLimitsBuilder, Val};

const FUEL: u64 = 2_000;
const MOST_BYTES: usize = 4 << 16;

pub fn run(bytes: &[u8]) -> Option<()> {
    let engine = Engine::new(
        Config::default().consume_fuel(true).set_max_recursion_depth(50).compilation_mode(CompilationMode::Eager),
    );
    let module = Module::new(&engine, texts::saved(bytes)).ok()?;
    let mut store =
        Store::new(&engine, StoreLimitsBuilder::new().memory_size(MOST_BYTES).table_elements(1_000).build());
    store.limiter(|limits| limits);
    let instance = Instance::new(&mut store, &module, &[]).ok()?;
    for function in Vec::from_iter(instance.exports(&store).filter_map(|export| export.into_func())) {
        let ty = function.ty(&store);
        let [arguments, mut results] =
            [ty.params(), ty.results()].map(|types| Vec::from_iter(types.iter().map(|ty| Val::default_for_ty(*ty))));
        store.set_fuel(FUEL).ok()?;
        _ = function.call(&mut store, &arguments, &mut results);
    }
    Some(())
}
