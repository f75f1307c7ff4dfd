//! Names for whole pipelines: the presets, and `lzh`.

/// A name that stands for a pipeline. A `.pkit` records the expansion, so a preset may improve.
#[derive(Debug)]
pub struct Alias {
    name: &'static str,
    expansion: &'static str,
    summary: &'static str,
    /// The values of `-1` to `-9` that select it. Only presets have any.
    pub(crate) levels: &'static [u32],
    is_preset: bool,
}

impl Alias {
    /// The name in a pipeline.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The stages that it stands for.
    pub fn expansion(&self) -> &'static str {
        self.expansion
    }

    /// One line on what it is for.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Whether it is a preset: a recommended pipeline, whose expansion may improve.
    pub fn is_preset(&self) -> bool {
        self.is_preset
    }

    /// The levels from 1 to 9 that select it. Only presets have any, and not all of them.
    pub fn levels(&self) -> &'static [u32] {
        self.levels
    }
}

const fn preset(
    name: &'static str,
    levels: &'static [u32],
    expansion: &'static str,
    summary: &'static str,
) -> Alias {
    Alias { name, expansion, summary, levels, is_preset: true }
}

static ALIASES: &[Alias] = &[
    preset(
        "fastest",
        &[1],
        "lz-fast:finder=double-hash+huffman",
        "LZ with a large window and Huffman codes",
    ),
    preset("fast", &[2, 3], "switch:set=1", "block sorting with a light rank coder"),
    preset(
        "default",
        &[4, 5, 6],
        "switch",
        "block sorting, or quick mixing where that does better",
    ),
    preset("strong", &[7], "switch:set=3", "block sorting with mixed models, or quick mixing"),
    preset("text", &[8], "switch:set=4", "PPM, or the methods of strong where they do better"),
    preset("max", &[9], "switch:set=5", "context mixing"),
    preset("dist", &[], "switch:set=6", "optimal LZ: slow to compress, quick to decompress"),
    Alias {
        name: "lzh",
        expansion: "lzss+huffman-adaptive",
        summary: "LZSS with adaptive Huffman codes",
        levels: &[],
        is_preset: false,
    },
];

/// The expansions that presets once had. Spelled out, each keeps the block size that it had.
pub(crate) const RETIRED: [(&str, usize); 6] = [
    (
        "filter:kind=regions+lzp:min-match=96,order=32,lengths=inline,spacing=32+bwt:reorder=on+runs:grade=ranks+range",
        3 << 20,
    ),
    (
        "filter:kind=regions+lzp:min-match=96,order=32,lengths=inline+bwt:reorder=on+runs:grade=weighted+range",
        24 << 20,
    ),
    (
        "filter:kind=regions+lzp:min-match=96,order=32,lengths=inline+bwt:reorder=on+runs:grade=aged,segment=4m+range",
        24 << 20,
    ),
    ("filter:kind=regions,next=model+ppmii:memory=144m,text-divisor=4+range", 24 << 20),
    ("filter:kind=regions,next=mix+mix:memory=144m,shortcut=likely+range", 24 << 20),
    ("filter:kind=regions,next=lz+lz-rep+rans", 16 << 20),
];

/// Every alias: the presets in order of effort, then the rest.
pub fn aliases() -> impl Iterator<Item = &'static Alias> {
    ALIASES.iter()
}
