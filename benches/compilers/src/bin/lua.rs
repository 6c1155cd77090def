//! Runs a script on piccolo and on the reference implementation of Lua 5.4.

use cfgenum::{Enumerable, Subset};

#[derive(Enumerable)]
struct Name(#[enumerable(values = ["x", "y", "t"])] &'static str);

/// It has no strings, since piccolo lacks much of Lua's coercion of them, and no loop or call that may go on for ever.
#[derive(Enumerable)]
enum Expr {
    Var(Name),
    Int(i64),
    Literal(#[enumerable(values = ["nil", "true", "false", "0.5", "2.0", "1e308"])] &'static str),
    Unary(#[enumerable(values = ["-", "not ", "~"])] &'static str, Box<Expr>),
    Binary(
        #[enumerable(values = ["+", "-", "*", "/", "//", "%", "&", "|", "<<", ">>", "==", "<", "<=", "and", "or"])]
        &'static str,
        Box<Expr>,
        Box<Expr>,
    ),
    Table(Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Call(Vec<Name>, Vec<Stmt>, Vec<Expr>),
}

#[derive(Enumerable)]
enum Stmt {
    Break,
    Local(#[enumerable(len = 1..)] Vec<Name>, #[enumerable(len = 1..)] Vec<Expr>),
    Assign(#[enumerable(len = 1..)] Vec<(Name, Option<Expr>)>, #[enumerable(len = 1..)] Vec<Expr>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    For(Name, #[enumerable(range = -2..=2)] i8, #[enumerable(values = [1, -1])] i8, Vec<Stmt>),
    Once(Vec<Stmt>),
    Return(Vec<Expr>),
}

fn list<T>(items: &[T], separator: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(separator)
}

fn block(stmts: &[Stmt]) -> String {
    list(stmts, "; ", |stmt| match stmt {
        Stmt::Break => "break".to_owned(),
        Stmt::Local(names, values) => {
            format!("local {} = {}", list(names, ", ", |name| name.0.to_owned()), list(values, ", ", expr))
        }
        Stmt::Assign(targets, values) => {
            let target = |(name, key): &(Name, Option<Expr>)| {
                key.iter().fold(name.0.to_owned(), |name, key| format!("{name}[{}]", expr(key)))
            };
            format!("{} = {}", list(targets, ", ", target), list(values, ", ", expr))
        }
        Stmt::If(test, then, otherwise) => {
            format!("if {} then {} else {} end", expr(test), block(then), block(otherwise))
        }
        Stmt::For(name, end, step, body) => format!("for {} = 0, {end}, {step} do {} end", name.0, block(body)),
        Stmt::Once(body) => format!("repeat {} until true", block(body)),
        Stmt::Return(values) => format!("do return {} end", list(values, ", ", expr)),
    })
}

fn expr(value: &Expr) -> String {
    match value {
        Expr::Var(Name(text)) | Expr::Literal(text) => (*text).to_owned(),
        Expr::Int(number) => format!("({number})"),
        Expr::Unary(operator, inner) => format!("({operator}{})", expr(inner)),
        Expr::Binary(operator, left, right) => format!("({} {operator} {})", expr(left), expr(right)),
        Expr::Table(items) => format!("{{{}}}", list(items, ", ", expr)),
        Expr::Index(table, key) => format!("({})[{}]", expr(table), expr(key)),
        Expr::Call(names, body, arguments) => {
            format!(
                "(function({}) {} end)({})",
                list(names, ", ", |name| name.0.to_owned()),
                block(body),
                list(arguments, ", ", expr)
            )
        }
    }
}

/// Lua leaves the order of a multiple assignment open, so its targets must differ and its parts must have no effects.
fn is_defined(stmts: &[Stmt]) -> bool {
    stmts.iter().all(|stmt| match stmt {
        Stmt::Assign(targets, _) if targets.len() > 1 => {
            !block(std::slice::from_ref(stmt)).contains("function")
                && (1..targets.len())
                    .all(|place| targets[..place].iter().all(|earlier| earlier.0.0 != targets[place].0.0))
        }
        Stmt::Assign(targets, values) => targets[0].1.iter().chain(values).all(has_defined_bodies),
        Stmt::Local(_, values) | Stmt::Return(values) => values.iter().all(has_defined_bodies),
        Stmt::If(test, then, otherwise) => has_defined_bodies(test) && is_defined(then) && is_defined(otherwise),
        Stmt::For(.., body) | Stmt::Once(body) => is_defined(body),
        Stmt::Break => true,
    })
}

fn has_defined_bodies(value: &Expr) -> bool {
    match value {
        Expr::Var(_) | Expr::Int(_) | Expr::Literal(_) => true,
        Expr::Unary(_, inner) => has_defined_bodies(inner),
        Expr::Binary(_, left, right) | Expr::Index(left, right) => {
            has_defined_bodies(left) && has_defined_bodies(right)
        }
        Expr::Table(items) => items.iter().all(has_defined_bodies),
        Expr::Call(_, body, arguments) => is_defined(body) && arguments.iter().all(has_defined_bodies),
    }
}

fn script(stmts: &[Stmt]) -> String {
    format!(
        "local x, y, t = 3, -1.5, {{7}}; local r = (function() {} end)(); return r, x, y, type(t) == 'table' and t[1]",
        block(stmts)
    )
}

fn on_lua(stmts: &[Stmt]) -> mlua::Result<Vec<String>> {
    thread_local!(static LUA: mlua::Lua = mlua::Lua::new());
    let text = |value: &mlua::Value| match value {
        mlua::Value::Boolean(truth) => truth.to_string(),
        mlua::Value::Integer(number) => number.to_string(),
        mlua::Value::Number(number) => format!("{number:?}"),
        other => other.type_name().to_owned(),
    };
    LUA.with(|lua| Ok(lua.load(script(stmts)).eval::<mlua::MultiValue>()?.iter().map(text).collect()))
}

fn on_piccolo(stmts: &[Stmt]) -> Result<Vec<String>, piccolo::StaticError> {
    let mut lua = piccolo::Lua::core();
    let executor = lua.try_enter(|context| {
        let closure = piccolo::Closure::load(context, None, script(stmts).as_bytes())?;
        Ok(context.stash(piccolo::Executor::start(context, closure.into(), ())))
    })?;
    lua.finish(&executor);
    lua.try_enter(|context| {
        let values: piccolo::Variadic<Vec<piccolo::Value>> = context.fetch(&executor).take_result(context)??;
        let texts = values.iter().map(|value| match value {
            piccolo::Value::Boolean(truth) => truth.to_string(),
            piccolo::Value::Integer(number) => number.to_string(),
            piccolo::Value::Number(number) => format!("{number:?}"),
            other => other.type_name().to_owned(),
        });
        Ok(texts.collect())
    })
}

fn main() {
    let is_bounded = |text: &str| text.matches("for ").count() <= 6;
    let scripts = Subset::<Vec<Stmt>>::new()
        .filter(move |stmts| is_bounded(&block(stmts)) && is_defined(stmts))
        .filter(|stmts| on_lua(stmts));
    cfgenum_compilers::hunt(
        &scripts,
        |stmts| block(stmts),
        |stmts| {
            assert_eq!(on_piccolo(stmts).map_err(|error| error.to_string()), Ok(on_lua(stmts).unwrap()));
        },
    );
}
