//! Lines, boxes and text at given places: a picture of TikZ, or a block of Typst that needs no package.

use super::Typesetter::{self, Latex, Typst};

#[derive(Clone, Copy, Default)]
pub(in crate::render) struct Point {
    pub x: f64,
    pub y: f64,
}

/// A piece of a path, which goes on from the end of the one before.
#[derive(Clone, Copy)]
pub(in crate::render) enum Segment {
    Move(Point),
    Line(Point),
    /// Two control points, and the end.
    Curve(Point, Point, Point),
}

#[derive(Clone, Copy)]
pub(in crate::render) struct Pen<'a> {
    /// The colour, as `#rrggbb`.
    pub colour: &'a str,
    /// The thickness, in points. The dashes are in points too.
    pub thickness: f64,
    /// How long a dash is, how long a gap, and how far into that pattern the line starts.
    pub dashes: Option<[f64; 3]>,
}

impl Pen<'_> {
    pub const THIN: Pen<'static> = Pen { colour: "#000000", thickness: 0.4, dashes: None };
}

/// The point of a text that is put in place. It is half way up.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render) enum Anchor {
    Left,
    Centre,
}

/// A picture that is being drawn. `y` grows downwards.
pub(in crate::render) struct Canvas {
    typesetter: Typesetter,
    /// The size of its text, as a share of that around it.
    scale: f64,
    /// How many units of the coordinates make the size of its text.
    units_per_em: f64,
    body: String,
}

impl Canvas {
    pub fn new(typesetter: Typesetter, scale: f64, units_per_em: f64) -> Canvas {
        Canvas { typesetter, scale, units_per_em, body: String::new() }
    }

    pub fn path(&mut self, path: &[Segment], pen: Pen, fill: Option<&str>) {
        let segment = |segment: &Segment| match (self.typesetter, *segment) {
            (Latex, Segment::Move(to)) => self.point(to),
            (Latex, Segment::Line(to)) => format!(" -- {}", self.point(to)),
            (Latex, Segment::Curve(a, b, to)) => {
                format!(" .. controls {} and {} .. {}", self.point(a), self.point(b), self.point(to))
            }
            (Typst, Segment::Move(to)) => format!(", curve.move({})", self.point(to)),
            (Typst, Segment::Line(to)) => format!(", curve.line({})", self.point(to)),
            (Typst, Segment::Curve(a, b, to)) => {
                format!(", curve.cubic({}, {}, {})", self.point(a), self.point(b), self.point(to))
            }
        };
        let (look, path): (_, String) = (self.look(pen, fill), path.iter().map(segment).collect());
        self.body += &match self.typesetter {
            Latex => format!("\\path[{look}] {path};\n"),
            Typst => format!("  place(curve({look}{path}))\n"),
        };
    }

    /// Draws a box with round corners.
    pub fn frame(&mut self, corner: Point, size: Point, pen: Pen, fill: &str) {
        let (look, radius) = (self.look(pen, Some(fill)), 3.0 * self.scale);
        let [x, y, width, height] = [corner.x, corner.y, size.x, size.y].map(|length| self.ems(length));
        self.body += &match self.typesetter {
            Latex => format!(
                "\\path[{look}, rounded corners={radius:.1}pt] ({x},{y}) rectangle +({width},{height});\n"
            ),
            Typst => format!(
                "  place(dx: {x}em, dy: {y}em, rect(width: {width}em, height: {height}em, radius: {radius:.1}pt, {look}))\n"
            ),
        };
    }

    /// Draws text. `size` is relative to the canvas's own size of text.
    pub fn text(&mut self, markup: &str, at: Point, anchor: Anchor, size: f64) {
        let (x, y, size) = (self.ems(at.x), self.ems(at.y), size * self.scale);
        self.body += &match self.typesetter {
            _ if markup.is_empty() => return,
            Latex => {
                let anchor = if anchor == Anchor::Left { "mid west" } else { "mid" };
                format!("\\node[anchor={anchor}, scale={size:.2}] at ({x},{y}) {{{markup}}};\n")
            }
            Typst => {
                let anchor = if anchor == Anchor::Left { "left" } else { "center" };
                format!("  put({x}em, {y}em, {anchor}, {size:.2}em)[{markup}]\n")
            }
        };
    }

    /// The markup of the picture, centred on the page.
    pub fn finish(self, size: Point) -> String {
        let (width, height, body) = (self.ems(size.x), self.ems(size.y), &self.body);
        match self.typesetter {
            Latex => format!(
                "\\begin{{center}}\n\\begin{{tikzpicture}}[x=1em, y=-1em, inner sep=0pt]\n{body}\
                 \\end{{tikzpicture}}\n\\end{{center}}\n"
            ),
            Typst => format!(
                "#align(center, block(width: {width}em, height: {height}em, spacing: 1.5em, breakable: false, {{\n  \
                 set align(left)\n  \
                 let put(x, y, side, size, body) = place(dx: if side == left {{ x }} else {{ x - 50em }}, dy: y - 1em,\n    \
                 box(width: 100em, height: 2em, align(side + horizon, text(size, body))))\n{body}}}))\n"
            ),
        }
    }

    fn ems(&self, length: f64) -> String {
        format!("{:.2}", length * self.scale / self.units_per_em)
    }

    fn point(&self, point: Point) -> String {
        let (x, y) = (self.ems(point.x), self.ems(point.y));
        self.typesetter.pick(format!("({x},{y})"), format!("({x}em, {y}em)"))
    }

    fn colour(&self, colour: &str) -> String {
        let part = |at: usize| u8::from_str_radix(&colour[at..at + 2], 16).expect("a colour is #rrggbb");
        match self.typesetter {
            Latex => format!("{{rgb,255:red,{};green,{};blue,{}}}", part(1), part(3), part(5)),
            Typst => format!("rgb(\"{colour}\")"),
        }
    }

    fn look(&self, Pen { colour, thickness, dashes }: Pen, fill: Option<&str>) -> String {
        let (typesetter, colour) = (self.typesetter, self.colour(colour));
        let dashes = dashes.map_or(String::new(), |[on, off, phase]| match typesetter {
            Latex => format!(", dash pattern=on {on}pt off {off}pt, dash phase={phase}pt"),
            Typst => format!(", dash: (array: ({on}pt, {off}pt), phase: {phase}pt)"),
        });
        let fill = fill.map_or(String::new(), |fill| {
            format!(", fill{}{}", typesetter.pick("=", ": "), self.colour(fill))
        });
        match typesetter {
            Latex => format!("draw={colour}, line width={thickness:.2}pt{dashes}{fill}"),
            Typst => format!("stroke: (paint: {colour}, thickness: {thickness:.2}pt{dashes}){fill}"),
        }
    }
}
