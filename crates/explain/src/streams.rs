//! What the streams of each stage hold, so that they can be named, and shown as characters or as numbers.

use crate::stages::Part;
use crate::trace::Pass;

const LITERALS: &str = "the literals";
const TOP_BITS: &str = "the distances' top bits";
const DISTANCE_CLASSES: &str = "the distances' classes";
/// The names of the two lines that a stage may yield besides its streams.
pub(crate) const TOKENS: &str = "the tokens";
pub(crate) const RAW: &str = "the raw bytes";

/// What a stream holds.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    /// For example, "the ranks".
    pub(crate) name: String,
    /// Whether its symbols are bytes of the block, and so read better as characters than as numbers.
    pub(crate) is_text: bool,
    /// The width in bits, if its symbols are the codes of a phrase dictionary.
    pub(crate) code_width: Option<u32>,
}

/// The names of the streams of `part`, and how to read those whose numbers are not the ones in its steps.
fn layout(part: &Part) -> (&'static [&'static str], &'static str) {
    match part.name() {
        "bwt" if part.has("reorder=on") => {
            (&["the last column"], "the raw bytes say whether it is renumbered, and give the row")
        }
        "bwt" | "st" => (&["the last column"], ""),
        "symrank" if part.has("guesses=one") => {
            (&["the answers"], "0 is \"right\", and a symbol is sent as its number")
        }
        "mtf" | "mtf1" | "mtf-splay" | "symrank" => (&["the ranks"], ""),
        "zrle" => (&["the output"], "0 and 1 are the digits of runs, so other symbols go up by 1"),
        "digram" if part.has("code=two-lengths") => {
            (&["the output"], "each number takes six bits, and a long code is two of them")
        }
        "word-mtf" => (
            &["the words' ranks", "the gaps' ranks", "the new tokens' lengths", LITERALS],
            "0 announces a new token, and from 16 on a number stands for a class of ranks",
        ),
        "acb" => (
            &["the classes of δ", "the classes of λ", LITERALS],
            "for δ, 0 is a literal, and otherwise it is 1 + 2 × its class + its sign",
        ),
        "lz77" => (
            &[LITERALS, "the lengths", TOP_BITS],
            "a distance is sent less 1: its top 8 bits in a stream, and the rest raw",
        ),
        "lzss" if part.has("form=original") => (
            &[LITERALS, "the flags", TOP_BITS, "the lengths above min-match"],
            "a distance is sent less 1: its top 8 bits in a stream, and the rest raw",
        ),
        "lzss" => (
            &["the literals and the lengths' classes", DISTANCE_CLASSES],
            "class 256 is the shortest length and class 0 is distance 1; raw bits choose within a class",
        ),
        "lzfg" => (
            &["the kinds of phrase", LITERALS, "the ages' zones"],
            "the kinds are 0 literal, 1 inner node, 2 and 3 leaf; raw bits give the age within its zone",
        ),
        "lz-fast" => (
            &[LITERALS, "the commands", DISTANCE_CLASSES, "the long lengths' varints"],
            "a command is 16 × the number of literals + the match's length - 4",
        ),
        "lz-rep" => (
            &[
                "the sorted literals",
                "the offsets' symbols",
                "the offsets' low bits",
                "the runs' classes",
                "the lengths' classes",
            ],
            "each stream is sorted by context, the offsets run one match ahead, and class 0 is length 2",
        ),
        _ if part.sends_codes() => (&[], ""),
        _ => (&["the output"], ""),
    }
}

/// How to read the streams of `part`, or nothing if that is plain.
pub(crate) fn legend(part: &Part) -> &'static str {
    layout(part).1
}

/// Whether stream number `stream` of `part` is a text if its input is.
pub(crate) fn is_text(part: &Part, stream: usize) -> bool {
    let keeps_bytes = part.sorts() || matches!(part.name(), "rle" | "lzp" | "filter");
    let name = layout(part).0.get(stream).copied();
    (keeps_bytes && stream == 0) || matches!(name, Some(LITERALS | "the sorted literals"))
}

/// Describes stream number `stream` of `part`, which has `alphabet` symbols, for input that is a text.
pub(crate) fn contents(part: &Part, stream: usize, alphabet: usize) -> Contents {
    if part.sends_codes() {
        let code_width = (alphabet > 256).then(|| alphabet.ilog2());
        let name = code_width.map_or(LITERALS.into(), |width| format!("the {width}-bit codes"));
        return Contents { name, is_text: code_width.is_none(), code_width };
    }
    let name = layout(part).0.get(stream).map_or(format!("stream {stream}"), |&name| name.into());
    Contents { name, is_text: alphabet <= 256 && is_text(part, stream), code_width: None }
}

/// The parse of a `pass` of `part` as the textbooks write it, if they have such a form.
pub(crate) fn tokens(part: &Part, pass: &Pass) -> Vec<String> {
    let name = |symbol: usize| match pass.is_text {
        true => format!("'{}'", (symbol as u8).escape_ascii()),
        false => format!("{symbol}"),
    };
    let steps = pass.steps.iter().filter(|step| !step.input.is_empty());
    let ends = steps.map(|step| (step.copy, name(pass.input[step.input.end - 1])));
    match (part.name(), &pass.used_streams().collect::<Vec<_>>()[..]) {
        ("lz77", _) => {
            let triple = |(copy, literal): (Option<_>, _)| {
                let (distance, len) = copy.unwrap_or((0, 0));
                format!("({distance},{len},{literal})")
            };
            ends.map(triple).collect()
        }
        ("lzss", _) => {
            let pair = |(distance, len)| format!("({distance},{len})");
            ends.map(|(copy, literal)| copy.map_or(literal, pair)).collect()
        }
        ("lz78", [codes, literals]) if codes.head.len() == codes.len => {
            let pair = |(at, code)| match literals.head.get(at) {
                Some(&literal) => format!("({code},{})", name(literal)),
                None => format!("({code})"),
            };
            codes.head.iter().enumerate().map(pair).collect()
        }
        _ => Vec::new(),
    }
}
