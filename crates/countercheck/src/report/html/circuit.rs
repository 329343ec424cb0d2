//! A drawing of a small circuit, with the root on top and the faulty node marked.

use countercheck_cnf::circuit::Gate;
use countercheck_cnf::{Circuit, dimacs};
use maud::{Markup, html};

use crate::check::Written;
use crate::text;

const MOST_NODES: usize = 40;
/// The room of a node, across and down.
const CELL: (f64, f64) = (92.0, 76.0);
const RADIUS: f64 = 15.0;

/// The drawing, if the file is a small circuit.
pub(super) fn draw(written: &Written) -> Option<Markup> {
    let circuit = dimacs::read_circuit(written.text.as_bytes()).ok();
    let circuit =
        circuit.filter(|it| it.bottom_up().len() <= MOST_NODES && it.size() <= 10 * MOST_NODES)?;
    let (places, (width, height)) = lay_out(&circuit);
    Some(html! {
        svg.circuit viewBox={ "0 0 " (width) " " (height) } width=(width) role="img" aria-label="the circuit" {
            @for node in circuit.bottom_up() {
                @for (at, arc) in circuit.arcs(node).enumerate() {
                    @let ((x1, y1), (x2, y2)) = (places[node], places[arc.target]);
                    // Arcs bend apart, as two may have the same ends.
                    @let bend = (at as f64 - (circuit.arcs(node).len() - 1) as f64 / 2.0) * CELL.0 * 0.8;
                    @let (x, y) = (x1.midpoint(x2) + bend, y1.midpoint(y2));
                    path d={ "M" (x1) " " (y1) " Q" (x) " " (y) " " (x2) " " (y2) } {}
                    @let label = text::list(arc.literals).replace(',', "");
                    text.halo x=(x - bend / 2.0) y=(y) dy="4" { (text::clip(&label, 14)) }
                }
            }
            @for node in circuit.bottom_up() {
                @let ((x, y), name) = (places[node], circuit.nodes()[node].name);
                circle class=[(written.node == Some(node)).then_some("faulty")] cx=(x) cy=(y) r=(RADIUS) {}
                text.label x=(x) y=(y) dy="4" { (symbol(&circuit, node)) }
                text x=(x + RADIUS + 8.0) y=(y - RADIUS + 4.0) { (name) }
            }
        }
    })
}

fn symbol(circuit: &Circuit, node: usize) -> String {
    match (circuit.nodes()[node].gate, circuit.arcs(node).len()) {
        (Gate::Literal(lit), _) => lit.to_string(),
        (Gate::And, 0) => "true".into(),
        (Gate::Or, 0) => "false".into(),
        (Gate::And, _) => "and".into(),
        (Gate::Or, _) => "or".into(),
    }
}

/// Each node's centre, and the size of the whole. A node stands one row below its lowest parent.
fn lay_out(circuit: &Circuit) -> (Vec<(f64, f64)>, (f64, f64)) {
    let mut depths = vec![0; circuit.nodes().len()];
    for node in circuit.bottom_up().rev() {
        for arc in circuit.arcs(node) {
            depths[arc.target] = depths[arc.target].max(depths[node] + 1);
        }
    }
    let mut rows = vec![Vec::new(); 1 + depths.iter().max().unwrap_or(&0)];
    circuit.bottom_up().for_each(|node| rows[depths[node]].push(node));
    let width = CELL.0 * (1 + rows.iter().map(Vec::len).max().unwrap_or(0)) as f64;
    let mut places = vec![(0.0, 0.0); depths.len()];
    for (depth, row) in rows.iter().enumerate() {
        for (at, &node) in row.iter().enumerate() {
            let across = width * (at + 1) as f64 / (row.len() + 1) as f64;
            places[node] = (across.round(), CELL.1 * depth as f64 + 2.0 * RADIUS);
        }
    }
    (places, (width, CELL.1 * (rows.len() - 1) as f64 + 4.0 * RADIUS))
}
