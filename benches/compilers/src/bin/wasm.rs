//! Runs each function of a module on wasmi and on tinywasm.

use cfgenum_wasm_bench::ast::{Instr, Module, ValType};
use tinywasm::types::WasmValue;
use wasmi::Val;

const FUEL: u64 = 2_000;
const MOST_PAGES: u32 = 2;

#[derive(Debug, PartialEq)]
enum Ending {
    /// The bits of the result. The specification leaves those of a NaN open.
    Returned(Option<i64>),
    Trapped,
}

fn bits(float: f64) -> i64 {
    if float.is_nan() { -1 } else { float.to_bits() as i64 }
}

/// `None` if it runs out of fuel or stack, where engines may differ.
fn on_wasmi(module: &Module, bytes: &[u8]) -> Result<Option<Vec<Ending>>, wasmi::Error> {
    let engine = wasmi::Engine::new(wasmi::Config::default().consume_fuel(true).set_max_recursion_depth(50));
    let mut store = wasmi::Store::new(&engine, ());
    store.set_fuel(FUEL + 10 * bytes.len() as u64)?;
    let instance = wasmi::Instance::new(&mut store, &wasmi::Module::new(&engine, bytes)?, &[])?;
    let endings = module.funcs.iter().enumerate().map(|(index, func)| {
        let ty = &module.types[func.ty as usize];
        let argument =
            |ty: &ValType| [Val::I32(-3), Val::I64(7), 1.5f32.into(), (-2.5f64).into()][*ty as usize].clone();
        let (arguments, mut results) =
            (Vec::from_iter(ty.params.iter().map(argument)), Vec::from_iter(ty.result.iter().map(argument)));
        match instance.get_func(&store, &index.to_string())?.call(&mut store, &arguments, &mut results) {
            Ok(()) => Some(Ending::Returned(results.first().and_then(|result| match result {
                Val::F32(float) => Some(bits(float.to_float().into())),
                Val::F64(float) => Some(bits(float.to_float())),
                _ => result.i64().or(result.i32().map(i64::from)),
            }))),
            Err(error) => error
                .as_trap_code()
                .filter(|code| !matches!(code, wasmi::TrapCode::OutOfFuel | wasmi::TrapCode::StackOverflow))
                .map(|_| Ending::Trapped),
        }
    });
    Ok(endings.collect())
}

fn on_tinywasm(module: &Module, bytes: &[u8]) -> tinywasm::Result<Vec<Ending>> {
    let mut store = tinywasm::Store::default();
    let instance = tinywasm::ModuleInstance::instantiate(&mut store, &tinywasm::parse_bytes(bytes)?, None)?;
    let endings = module.funcs.iter().enumerate().map(|(index, func)| {
        let argument = |ty: &ValType| {
            [WasmValue::I32(-3), WasmValue::I64(7), WasmValue::F32(1.5), WasmValue::F64(-2.5)][*ty as usize]
        };
        let arguments = Vec::from_iter(module.types[func.ty as usize].params.iter().map(argument));
        let function = instance.func_untyped(&store, &index.to_string())?;
        Ok(match function.call_resumable(&mut store, &arguments)?.resume_with_fuel(1_000 * FUEL as u32) {
            Ok(tinywasm::ExecProgress::Completed(results)) => {
                Ending::Returned(results.first().and_then(|result| match *result {
                    WasmValue::I32(number) => Some(number.into()),
                    WasmValue::I64(number) => Some(number),
                    WasmValue::F32(float) => Some(bits(float.into())),
                    WasmValue::F64(float) => Some(bits(float)),
                    _ => None,
                }))
            }
            Ok(_) => panic!("tinywasm does not end"),
            Err(_) => Ending::Trapped,
        })
    });
    endings.collect()
}

fn is_bounded(module: &Module) -> bool {
    let grows = module.funcs.iter().flat_map(|func| &func.body).any(|instr| matches!(instr, Instr::MemoryGrow));
    let most_pages =
        module.memory.as_ref().map_or(0, |limits| if grows { limits.max.unwrap_or(u32::MAX) } else { limits.min });
    most_pages <= MOST_PAGES && module.table.iter().all(|limits| limits.min < 100)
}

fn main() {
    let modules = cfgenum_wasm_bench::live_modules().filter(is_bounded);
    cfgenum_compilers::hunt(
        &modules,
        |module| format!("{module:?}"),
        |module| {
            let bytes = module.encode(true);
            if let Some(expected) = on_wasmi(module, &bytes).expect("wasmi loads it") {
                assert_eq!(on_tinywasm(module, &bytes).expect("tinywasm loads it"), expected);
            }
        },
    );
}
