//! The explanation as a page. The trace goes into it as JSON, and `page.js` draws one step at a time.

use crate::events::MOST_DRAWN;
use crate::trace::{Pass, Step, Trace};
use serde_json::{Value, json};

pub(crate) fn page(trace: &Trace) -> String {
    let mut remarks = trace.remarks.clone();
    let mut passes: Vec<_> = if trace.in_detail {
        trace.passes.iter().map(|pass| pass_json(pass, &pass.steps)).collect()
    } else {
        remarks.push("the input is too long for its steps to be shown".into());
        trace.modelled().map(|pass| pass_json(pass, &[])).into_iter().collect()
    };
    if trace.in_detail && trace.passes.iter().any(|pass| pass.len > MOST_DRAWN) {
        remarks.push(format!("the steps cover the first {MOST_DRAWN} symbols of each stream"));
    }
    passes.extend(trace.tables.iter().map(|table| {
        let pass = Pass { title: format!("tables of {}", table.title), ..Pass::default() };
        pass_json(&pass, &[Step { notes: table.lines.clone(), ..Step::default() }])
    }));
    let data = json!({
        "heading": trace.heading, "remarks": remarks, "passes": passes, "sizes": trace.summary.1,
        "hasCosts": trace.has_costs,
    });
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        // Only a `<` can end the element that holds the data. In JSON it occurs only within strings.
        data = data.to_string().replace('<', "\\u003c"),
    )
}

fn pass_json(pass: &Pass, steps: &[Step]) -> Value {
    let steps = steps.iter().take_while(|step| step.input.start < MOST_DRAWN).map(|step| {
        json!({
            "start": step.input.start, "end": step.input.end, "bits": rounded(step.bits),
            "notes": step.notes, "events": step.events,
        })
    });
    json!({
        "title": pass.title, "isText": pass.is_text, "input": pass.input,
        "costs": pass.symbol_costs().map(rounded).collect::<Vec<_>>(),
        "steps": steps.collect::<Vec<_>>(),
    })
}

fn rounded(bits: f64) -> f64 {
    (bits * 100.0).round() / 100.0
}
