//! A crate's API as facts, free of all that its users cannot see: private modules, and the names of parameters.

use std::path::Path;

use serde_json::Value;

use crate::facts::Facts;
use crate::skip::skip;

/// The versions of rustdoc's JSON that this `public-api` is made for.
const READABLE: std::ops::RangeInclusive<u64> = 57..=59;
/// The compiler's own auto traits, which no stable program can name.
const UNSTABLE_TRAITS: [&str; 2] = ["Freeze", "UnsafeUnpin"];

/// None, with a notice, if this compiler's JSON cannot be read.
pub fn list(files: &[impl AsRef<Path>]) -> Option<Facts> {
    let mut facts = Facts::default();
    for file in files.iter().map(AsRef::as_ref) {
        let json: Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        let version = json["format_version"].as_u64().unwrap();
        let api = match public_api::Builder::from_rustdoc_json(file).omit_blanket_impls(true).build() {
            Err(_) if !READABLE.contains(&version) => {
                skip(&format!("a compiler whose rustdoc JSON `public-api` reads: {READABLE:?}, not {version}"));
                return None;
            }
            api => api.unwrap(),
        };
        let index = &json["index"];
        for item in api.items() {
            let parent = item.parent_id().map_or(&Value::Null, |id| &index[id.0.to_string()]);
            add_item(&mut facts, &item.to_string(), &index[item.id().0.to_string()], parent, index);
        }
    }
    Some(facts)
}

fn add_item(facts: &mut Facts, line: &str, item: &Value, parent: &Value, index: &Value) {
    let is_open = line.contains("#[non_exhaustive]");
    let line = line.replace("#[non_exhaustive] ", "").replacen("pub ", "", 1);
    let (kind, inner) = item["inner"].as_object().unwrap().iter().next().unwrap();
    if kind == "impl" {
        return add_impl(facts, &shorten(&line));
    }
    // A trait's methods come with the trait.
    if kind == "function" && parent["inner"]["impl"]["trait"].is_object() {
        return;
    }
    let line = line.replacen("const fn ", "fn ", 1);
    let (before, path, after) = split_at_path(&line);
    // What is in a module is reached by that very path. A member is reached through its type, wherever that is.
    let is_member = !parent.is_null() && parent["inner"]["module"].is_null();
    let subject = if is_member { shorten(path) } else { path.replacen("psxscope_", "", 1) };
    let owner = subject.rsplit_once("::").map_or("", |(owner, _)| owner);
    // Private fields are no part of the shape.
    let after = if after.starts_with("(_") && !after.contains("pub") && kind == "struct" { "" } else { after };
    let shape = format!("{}{}", if before.is_empty() { kind } else { before.trim_end() }, shorten(after));
    facts.add(&subject, shape.replace("Self", owner));
    if inner["header"]["is_const"] == true {
        facts.add(&subject, "const");
    }
    add_members(facts, &subject, inner, is_open, index);
}

fn add_impl(facts: &mut Facts, line: &str) {
    let Some((head, rest)) = line.split_once(" for ") else { return };
    let (owner, bounds) = rest.split_at(rest.find(['<', ' ']).unwrap_or(rest.len()));
    // To gain a trait is no break, so its lack is no promise.
    if !head.contains('!') && !UNSTABLE_TRAITS.iter().any(|name| head.ends_with(name)) {
        let has_lifetimes_only = bounds.split(',').all(|parameter| parameter.contains('\'')) && !bounds.contains(':');
        let fact = match head.split_once(' ') {
            Some((_, name)) if bounds.is_empty() || has_lifetimes_only => name.to_owned(),
            _ => line.to_owned(),
        };
        facts.add(format!("impl {owner}"), fact);
    }
}

/// What a `match` or a struct literal relies on, and what `as` and `Ord` do.
fn add_members(facts: &mut Facts, subject: &str, inner: &Value, is_open: bool, index: &Value) {
    let members = |ids: &Value| ids.as_array().unwrap().iter().map(|id| &index[id.to_string()]).collect::<Vec<_>>();
    let name = |member: &Value| member["name"].as_str().unwrap().to_owned();
    let mut names: Vec<String> = if let Some(variants) = inner.get("variants").map(members) {
        if variants.iter().all(|variant| variant["inner"]["variant"]["kind"] == "plain") {
            let places = variants.iter().enumerate();
            places.for_each(|(n, variant)| facts.add(subject, format!("{} is number {n}", name(variant))));
        }
        variants.into_iter().map(name).collect()
    } else {
        match inner["kind"].get("plain").or(inner["kind"].get("struct")) {
            Some(fields) if fields["has_stripped_fields"] == false => {
                members(&fields["fields"]).into_iter().map(name).collect()
            }
            _ if inner["kind"] == "unit" || inner["kind"]["tuple"].as_array().is_some_and(|ids| is_all_public(ids)) => {
                Vec::new()
            }
            _ => return,
        }
    };
    if !is_open {
        names.sort();
        facts.add(subject, format!("exhaustive {}", names.join(" ")).trim_end());
    }
}

fn is_all_public(fields: &[Value]) -> bool {
    !fields.contains(&Value::Null)
}

fn is_in_path(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == ':'
}

/// The keywords, the item's own path, and the rest.
fn split_at_path(line: &str) -> (&str, &str, &str) {
    let (before, rest) = line.split_at(line.find("psxscope_").unwrap_or(0));
    let mut end = 0;
    loop {
        end += rest[end..].find(|c| !is_in_path(c)).unwrap_or(rest.len() - end);
        // The path of a member goes on after its type's parameters.
        match rest[end..].split_once('>').filter(|(inside, next)| inside.starts_with('<') && next.starts_with("::")) {
            Some((inside, _)) => end += inside.len() + 1,
            None => break,
        }
    }
    let path = rest[..end].trim_end_matches(':');
    (before, path, &rest[path.len()..])
}

/// Names each of our types by its crate alone, and other people's by nothing, since modules move.
fn shorten(text: &str) -> String {
    let pieces = text.split_inclusive(|c| !is_in_path(c)).map(|piece| {
        let Some(name) =
            piece.match_indices("::").map(|(at, _)| &piece[at + 2..]).find(|rest| rest.starts_with(char::is_uppercase))
        else {
            return piece.to_owned();
        };
        match piece.strip_prefix("psxscope_").and_then(|ours| ours.split_once("::")) {
            Some((library, _)) => format!("{library}::{name}"),
            None => name.to_owned(),
        }
    });
    pieces.collect()
}
