//! An archive's paths as folders and files.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::{Archive, Listed};
use crate::error::Parsed;
use crate::limits;
use crate::source::names::{NameIndex, is_macos_clutter};

/// A file or folder of an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::source) struct NodeId(usize);

impl NodeId {
    pub const ROOT: Self = Self(0);
}

#[derive(Default)]
struct Node {
    name: String,
    stored_name: Vec<u8>,
    parent: Option<NodeId>,
    /// Its number in the archive, if it is a file.
    member: Option<usize>,
    children: Vec<NodeId>,
    index: OnceLock<NameIndex<NodeId>>,
}

pub(super) struct Tree(Vec<Node>);

const SEPARATORS: [char; 2] = ['/', '\\'];

pub(super) fn leads_outside(path: &str) -> bool {
    path.starts_with(SEPARATORS) || path.split(SEPARATORS).any(|name| name == "..")
}

impl Tree {
    pub fn new(members: &[Listed]) -> Parsed<Self> {
        let (mut tree, mut folders) = (Self(vec![Node::default()]), HashMap::new());
        for (number, member) in members.iter().enumerate() {
            let mut names: Vec<&str> =
                member.path.split(SEPARATORS).filter(|name| !matches!(*name, "" | "." | "..")).collect();
            if names.iter().any(|name| is_macos_clutter(name)) {
                continue;
            }
            let file_name = (!member.is_folder).then(|| names.pop().unwrap_or_default());
            // A backslash can be the second byte of a character, so the stored path is cut only at slashes.
            let stored: Vec<&[u8]> = member.stored_path.split(|&byte| byte == b'/').collect();
            let mut parent = NodeId::ROOT;
            for (depth, name) in names.into_iter().enumerate() {
                let stored_name = stored.get(depth).copied().unwrap_or_default();
                parent = *folders.entry((parent, name)).or_insert_with(|| tree.add(parent, name, stored_name, None));
            }
            file_name.map(|name| tree.add(parent, name, stored.last().copied().unwrap_or_default(), Some(number)));
            limits::MEMBERS.check(tree.0.len() - 1, member.offset as usize)?;
        }
        Ok(tree)
    }

    fn add(&mut self, parent: NodeId, name: &str, stored_name: &[u8], member: Option<usize>) -> NodeId {
        let (id, name, stored_name) = (NodeId(self.0.len()), name.into(), stored_name.into());
        self.0.push(Node { name, stored_name, parent: Some(parent), member, ..Node::default() });
        self.0[parent.0].children.push(id);
        id
    }

    pub fn member(&self, node: NodeId) -> Option<usize> {
        self.0[node.0].member
    }
}

impl Archive {
    fn node(&self, node: NodeId) -> &Node {
        &self.tree.0[node.0]
    }

    pub fn files(&self) -> impl Iterator<Item = NodeId> {
        (0..self.tree.0.len()).map(NodeId).filter(|&node| self.is_file(node))
    }

    pub fn children(&self, folder: NodeId) -> &[NodeId] {
        &self.node(folder).children
    }

    /// What `folder` holds under this name, however that is spelt.
    pub fn member(&self, folder: NodeId, name: &str) -> Option<NodeId> {
        let named = |&child: &NodeId| (self.name_of(child).to_owned(), &self.node(child).stored_name[..], child);
        self.node(folder)
            .index
            .get_or_init(|| NameIndex::new(self.children(folder).iter().map(named)))
            .find(name)
            .copied()
    }

    pub fn is_file(&self, node: NodeId) -> bool {
        self.node(node).member.is_some()
    }

    pub fn name_of(&self, node: NodeId) -> &str {
        &self.node(node).name
    }

    pub fn parent_of(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).parent
    }

    pub fn size_of(&self, node: NodeId) -> u64 {
        self.node(node).member.and_then(|member| self.members[member].size).unwrap_or(0)
    }

    pub fn path_of(&self, node: NodeId) -> String {
        let lineage = std::iter::successors(Some(node), |&node| self.parent_of(node));
        let mut names: Vec<&str> = lineage.filter(|&node| node != NodeId::ROOT).map(|it| self.name_of(it)).collect();
        names.push(&self.path);
        names.reverse();
        names.join("/")
    }

    pub fn identity_of(&self, node: NodeId) -> PathBuf {
        self.version.0.join(node.0.to_string())
    }
}
