//! Every asset path, with its kind.

use serde_json::{Value, json};

use super::facts::Facts;
use super::report;
use crate::support::{ROOT, Scratch, items, text};

fn add_listing(facts: &mut Facts, root: &str, rows: &[Value]) {
    for row in rows {
        let path = format!("{root}/{}", text(&row["path"])).replace("@/", "@");
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", &path));
        facts.add(format!("{} in {parent}", text(&row["kind"])), name);
        // What was of no known kind may come to have one.
        facts.imply(format!("data in {parent}"), name);
    }
}

#[test]
fn every_released_asset_path_has_its_kind() {
    let (scratch, mut facts) = (Scratch::new(), Facts::default());
    let mut list = |root: &str| {
        let rows = report(&scratch, &["ls", "--deep", root]).as_array().cloned().unwrap_or_default();
        add_listing(&mut facts, root, &rows);
        rows
    };
    list("demo:");
    // A folder's listing need not go into the discs in it.
    for disc in list("@").iter().filter(|row| row["kind"] == "disc") {
        list(&format!("@{}", text(&disc["path"])));
    }
    list("@quirks/disc/discs.m3u/DISC2");
    facts.assert_keep(ROOT, "assets.txt");
}

#[test]
fn a_renamed_member_or_another_kind_is_caught_and_a_newly_known_kind_is_not() {
    let facts = |rows: [[&str; 2]; 2]| {
        let (mut facts, rows) = (Facts::default(), rows.map(|[path, kind]| json!({"path": path, "kind": kind})));
        add_listing(&mut facts, "demo:", items(&json!(rows)));
        facts
    };
    let released = facts([["A/0", "tim"], ["A/1", "data"]]).to_string();
    assert_eq!(facts([["A/0", "tim"], ["A/one", "data"]]).broken(&released), ["data in demo:/A: 1"]);
    assert_eq!(facts([["A/0", "data"], ["A/1", "data"]]).broken(&released), ["tim in demo:/A: 0"]);
    assert_eq!(facts([["A/0", "tim"], ["A/1", "model"]]).broken(&released), [""; 0]);
}
