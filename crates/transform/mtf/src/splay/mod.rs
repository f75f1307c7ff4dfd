//! Move-to-front on a splay tree: the list, the stage that uses it, and a drawing of the tree for observers.

mod draw;
mod list;
mod short;
mod stage;

pub use list::SplayList;
pub use stage::MtfSplay;
