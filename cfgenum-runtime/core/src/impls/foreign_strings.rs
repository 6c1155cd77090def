//! Paths, and the strings of C and of the operating system.

use super::foreign::{enumerable_enum, enumerable_via};
use crate::codec::{Characters, HasLen, Interval, Listed, WithLen};
use std::borrow::Cow;
use std::ffi::{CStr, CString, OsStr, OsString};
use std::num::NonZero;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// All but `/`, `:` and `\`, each of which ends a component on some platform.
const IN_NAMES: Characters<'static> = Characters(&[
    Interval { low: '\0', high: '.' },
    Interval { low: '0', high: '9' },
    Interval { low: ';', high: '[' },
    Interval { low: ']', high: char::MAX },
]);

/// A component. Paths that differ only by a `.` inside are equal, so a name of dots alone stands for one with a dot more.
struct Name(String);

enum PathStart {
    Relative,
    Root,
    Dot,
}

enumerable_via!(Name, String, Self, |name| Some(name.0.clone()), WithLen::new(1.., Listed(IN_NAMES)));
enumerable_enum!(PathStart[] { 0: Relative, 1: Root, 2: Dot });

fn is_dots(name: &str) -> bool {
    name.bytes().all(|byte| byte == b'.')
}

fn path_of((start, names): (PathStart, Vec<Name>)) -> PathBuf {
    let start = match start {
        PathStart::Relative => None,
        PathStart::Root => Some("/".to_owned()),
        PathStart::Dot => Some(".".to_owned()),
    };
    start
        .into_iter()
        .chain(names.into_iter().map(|Name(name)| if is_dots(&name) { name + "." } else { name }))
        .collect()
}

fn parts_of(path: &Path) -> Option<(PathStart, Vec<Name>)> {
    let (mut start, mut names) = (PathStart::Relative, Vec::new());
    for component in path.components() {
        match (component, component.as_os_str().to_str()?) {
            (Component::Prefix(_), _) => return None,
            (Component::RootDir, _) => start = PathStart::Root,
            (Component::CurDir, _) => start = PathStart::Dot,
            (_, name) => names.push(Name(name[usize::from(is_dots(name))..].to_owned())),
        }
    }
    Some((start, names))
}

fn bytes_of(string: &CStr) -> Option<Vec<NonZero<u8>>> {
    string.to_bytes().iter().copied().map(NonZero::new).collect()
}

fn text_of(string: &OsStr) -> Option<String> {
    string.to_str().map(str::to_owned)
}

/// The owned type, and the borrowed one behind each pointer.
macro_rules! with_pointers {
    ($Owned:ty, $Borrowed:ty, $Proxy:ty, $to_owned:expr, $to_proxy:expr $(, $HasLen:ident)?) => {
        with_pointers!(@each $Proxy, $to_owned, $to_proxy, [$($HasLen)?], $Owned, Box<$Borrowed>, Rc<$Borrowed>, Arc<$Borrowed>, Cow<'_, $Borrowed>);
    };
    (@each $Proxy:ty, $to_owned:expr, $to_proxy:expr, $has_len:tt, $($Type:ty),*) => {$(
        enumerable_via!($Type, $Proxy, |proxy| $to_owned(proxy).into(), |this| $to_proxy(this));
        with_pointers!(@len $has_len $Type);
    )*};
    (@len [$($HasLen:ident)?] $Type:ty) => {
        $(impl $HasLen for $Type {})?
    };
}

with_pointers!(PathBuf, Path, (PathStart, Vec<Name>), path_of, parts_of);
with_pointers!(OsString, OsStr, String, OsString::from, text_of, HasLen);
with_pointers!(CString, CStr, Vec<NonZero<u8>>, CString::from, bytes_of, HasLen);
