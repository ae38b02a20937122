//! The table of keys as a JSON Schema for editors, and as the reference in `docs/spec.md`.

use super::Spec;
use super::design::KEYS;
use super::schema::Holds;
use serde_json::{Map, Value, json};

impl Spec {
    /// A JSON Schema of the spec, with which an editor completes and checks one.
    pub fn json_schema() -> String {
        let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "gearform spec" });
        extend(&mut schema, schema_of(&Holds::Table(KEYS)));
        format!("{schema:#}\n")
    }
}

fn extend(table: &mut Value, more: Value) {
    if let (Value::Object(table), Value::Object(more)) = (table, more) {
        table.extend(more);
    }
}

fn schema_of(holds: &Holds) -> Value {
    match *holds {
        Holds::Number(low, high) => json!({ "type": "number", "minimum": low, "maximum": high }),
        Holds::Length(low, high) => {
            json!({ "type": ["number", "string"], "minimum": low, "maximum": high })
        }
        Holds::Count(low, high) => json!({ "type": "integer", "minimum": low, "maximum": high }),
        Holds::Flag => json!({ "type": "boolean" }),
        Holds::Text => json!({ "type": "string" }),
        Holds::Choice(names) => json!({ "enum": names }),
        Holds::List(item, most) => {
            json!({ "type": "array", "items": schema_of(item), "maxItems": most })
        }
        Holds::Either(a, b) => json!({ "anyOf": [schema_of(a), schema_of(b)] }),
        Holds::Table(keys) => {
            let mut properties = Map::new();
            for key in keys {
                let mut schema = json!({ "description": key.doc });
                extend(&mut schema, schema_of(&key.holds));
                properties.insert(key.name.into(), schema.clone());
                properties.insert(key.name.replace("centre", "center"), schema);
            }
            json!({ "type": "object", "properties": properties, "additionalProperties": false })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::schema::Key;
    use super::*;

    fn table_in(holds: &Holds) -> Option<&'static [Key]> {
        match *holds {
            Holds::Table(keys) => Some(keys),
            Holds::List(item, _) => table_in(item),
            Holds::Either(a, b) => table_in(a).or(table_in(b)),
            _ => None,
        }
    }

    fn brief(holds: &Holds) -> String {
        let short = |x: f64| {
            if x != 0.0 && !(1e-4..1e5).contains(&x.abs()) {
                format!("{x:e}")
            } else {
                x.to_string()
            }
        };
        match *holds {
            Holds::Number(low, high) => format!("{} to {}", short(low), short(high)),
            Holds::Length(low, high) => format!("length, {} to {}", short(low), short(high)),
            Holds::Count(low, high) => format!("whole, {low} to {high}"),
            Holds::Text => "text".into(),
            Holds::List(item, most) => format!("up to {most} of ({})", brief(item)),
            Holds::Table(keys) if keys[0].name == "pinion" => "table by part".into(),
            Holds::Table(_) => "table".into(),
            Holds::Either(a, b) => format!("{}; or {}", brief(a), brief(b)),
            Holds::Flag | Holds::Choice(_) => holds.describe(),
        }
    }

    fn rows(prefix: &str, keys: &[Key], page: &mut String) {
        for key in keys {
            *page += &format!(
                "| `{prefix}{}` | {} | {} |\n",
                key.name,
                brief(&key.holds),
                key.doc
            );
            if let Some(inner) = table_in(&key.holds)
                .filter(|_| key.name != "material")
                .filter(|inner| inner[0].name != "pinion")
            {
                rows(&format!("{prefix}{}.", key.name), inner, page);
            }
        }
    }

    /// Run with `GEARFORM_UPDATE_DOCS=1` to rewrite the page.
    #[test]
    fn the_documented_keys_are_the_real_ones() {
        const HEAD: &str = "| Key | Holds | Meaning |\n|---|---|---|\n";
        let mut page = format!("## Keys\n\n### At the top\n\n{HEAD}");
        for key in KEYS
            .iter()
            .filter(|key| !["wheel", "sun", "planet", "ring", "disc"].contains(&key.name))
        {
            match table_in(&key.holds) {
                None => rows("", std::slice::from_ref(key), &mut page),
                Some(keys) if key.name == "pinion" => rows("", keys, {
                    page += &format!(
                        "\n### `[pinion]` and `[wheel]`; `[sun]`, `[planet]`, `[ring]` and `[disc]`\n\n{HEAD}"
                    );
                    &mut page
                }),
                Some(keys) => rows("", keys, {
                    page += &format!("\n### `[{}]`\n\n{}\n\n{HEAD}", key.name, key.doc);
                    &mut page
                }),
            }
        }
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/spec.md");
        let text = std::fs::read_to_string(&path)
            .unwrap()
            .replace("\r\n", "\n");
        let (prose, keys) = text.split_at(text.find("## Keys").unwrap());
        if std::env::var_os("GEARFORM_UPDATE_DOCS").is_some() {
            std::fs::write(path, format!("{prose}{page}")).unwrap();
        } else {
            assert!(
                keys == page,
                "docs/spec.md is out of date; run this test with GEARFORM_UPDATE_DOCS=1"
            );
        }
    }
}
