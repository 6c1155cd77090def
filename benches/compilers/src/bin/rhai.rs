//! Runs a script with Rhai's optimiser and without.

use cfgenum::{Enumerable, Subset};
use rhai::{Dynamic, Engine, EvalAltResult, OptimizationLevel, Scope};

#[derive(Enumerable)]
struct Name(#[enumerable(values = ["x", "y", "z"])] &'static str);

#[derive(Enumerable)]
enum Expr {
    Var(Name),
    Int(i64),
    Literal(#[enumerable(values = ["true", "false", "()", "1.5", "\"\"", "\"ab\"", "'c'"])] &'static str),
    Unary(#[enumerable(values = ["-", "!"])] &'static str, Box<Expr>),
    Binary(
        #[enumerable(values = ["+", "-", "*", "/", "%", "**", "<<", "&", "==", "!=", "<", "&&", "||", "??", "in", ".."])]
         &'static str,
        Box<Expr>,
        Box<Expr>,
    ),
    Array(Vec<Expr>),
    Map(Name, Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, Name),
    Template(Box<Expr>),
    Block(Vec<Stmt>),
    If(Box<Expr>, Vec<Stmt>, Vec<Stmt>),
    Switch(Box<Expr>, Vec<(i8, Option<Expr>, Expr)>, Option<Box<Expr>>),
}

#[derive(Enumerable)]
enum Stmt {
    Break,
    Continue,
    Expr(Expr),
    Log(Expr),
    Let(Name, Expr),
    Const(Name, Expr),
    Assign(Name, #[enumerable(values = ["=", "+=", "*="])] &'static str, Expr),
    While(Expr, Vec<Stmt>),
    DoUntil(Vec<Stmt>, Expr),
    For(Name, Expr, Vec<Stmt>),
    Try(Vec<Stmt>, Vec<Stmt>),
    Throw(Expr),
    Return(Expr),
}

fn block(stmts: &[Stmt]) -> String {
    format!("{{ {} }}", stmts.iter().map(stmt).collect::<Vec<_>>().join("; "))
}

fn stmt(stmt: &Stmt) -> String {
    match stmt {
        Stmt::Break => "break".to_owned(),
        Stmt::Continue => "continue".to_owned(),
        Stmt::Expr(value) => expr(value),
        Stmt::Log(value) => format!("log.push({})", expr(value)),
        Stmt::Let(name, value) => format!("let {} = {}", name.0, expr(value)),
        Stmt::Const(name, value) => format!("const {} = {}", name.0, expr(value)),
        Stmt::Assign(name, operator, value) => format!("{} {operator} {}", name.0, expr(value)),
        Stmt::While(test, body) => format!("while {} {}", expr(test), block(body)),
        Stmt::DoUntil(body, test) => format!("do {} until {}", block(body), expr(test)),
        Stmt::For(name, items, body) => format!("for {} in {} {}", name.0, expr(items), block(body)),
        Stmt::Try(body, handler) => format!("try {} catch {}", block(body), block(handler)),
        Stmt::Throw(value) => format!("throw {}", expr(value)),
        Stmt::Return(value) => format!("return {}", expr(value)),
    }
}

fn expr(value: &Expr) -> String {
    match value {
        Expr::Var(Name(text)) | Expr::Literal(text) => (*text).to_owned(),
        Expr::Int(number) => format!("({number})"),
        Expr::Unary(operator, inner) => format!("({operator}{})", expr(inner)),
        Expr::Binary(operator, left, right) => format!("({} {operator} {})", expr(left), expr(right)),
        Expr::Array(items) => format!("[{}]", items.iter().map(expr).collect::<Vec<_>>().join(", ")),
        Expr::Map(name, value) => format!("#{{{}: {}}}", name.0, expr(value)),
        Expr::Index(list, index) => format!("{}[{}]", expr(list), expr(index)),
        Expr::Field(map, name) => format!("{}.{}", expr(map), name.0),
        Expr::Template(inner) => format!("`a${{{}}}`", expr(inner)),
        Expr::Block(body) => format!("({})", block(body)),
        Expr::If(test, then, otherwise) => format!("(if {} {} else {})", expr(test), block(then), block(otherwise)),
        Expr::Switch(subject, arms, default) => {
            let guard =
                |guard: &Option<Expr>| guard.iter().map(|test| format!(" if {}", expr(test))).collect::<String>();
            let arms = arms.iter().map(|(key, test, value)| format!("{key}{} => {}, ", guard(test), expr(value)));
            let arms: String = arms.chain(default.iter().map(|value| format!("_ => {}", expr(value)))).collect();
            format!("(switch {} {{ {arms} }})", expr(subject))
        }
    }
}

fn engine(level: OptimizationLevel) -> Engine {
    let mut engine = Engine::new();
    engine.set_optimization_level(level).set_max_operations(2_000).set_max_string_size(1_000).set_max_array_size(1_000);
    engine
}

/// Its result and its log.
fn run(engine: &Engine, stmts: &[Stmt]) -> Result<String, Box<EvalAltResult>> {
    let mut scope = Scope::new();
    scope.push("x", 3i64).push("y", true).push("z", vec![Dynamic::from(1i64)]).push("log", rhai::Array::new());
    let script = engine.compile(block(stmts))?;
    let result = engine.eval_ast_with_scope::<Dynamic>(&mut scope, &script)?;
    Ok(format!("{result:?} {:?}", scope.get("log")))
}

thread_local! {
    static PLAIN: Engine = engine(OptimizationLevel::None);
}

fn main() {
    // The optimiser may drop code that would fail, as its manual says. So only scripts that succeed are compared.
    let scripts = Subset::<Vec<Stmt>>::new().filter(|stmts| PLAIN.with(|plain| run(plain, stmts)));
    let optimised = [OptimizationLevel::Simple, OptimizationLevel::Full].map(engine);
    cfgenum_compilers::hunt(
        &scripts,
        |stmts| block(stmts),
        |stmts| {
            let expected = PLAIN.with(|plain| run(plain, stmts)).ok();
            for engine in &optimised {
                assert_eq!(run(engine, stmts).ok(), expected);
            }
        },
    );
}
