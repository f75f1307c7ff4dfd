//! The seven methods. Each module holds only what sets its method apart.

pub(crate) mod lz78;
pub(crate) mod lzap;
pub(crate) mod lzc;
pub(crate) mod lzj;
pub(crate) mod lzmw;
pub(crate) mod lzt;
pub(crate) mod lzw;
