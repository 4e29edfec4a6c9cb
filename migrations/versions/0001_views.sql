-- The views of revision 0001. A line that holds only a semicolon ends a statement.

CREATE VIEW citations AS
SELECT id AS record_number, short_code, record_type, authors, title, year, journal, volume, issue,
       pages, report_numbers AS report_number, doi, abstract, levels, indicators, original_title,
       language, corporate_body, book_title, series, conference, edition, publisher, place, isbn,
       url, annotation, note, labelled_by
FROM aed_citation
;

CREATE VIEW citation_authors AS
SELECT c.short_code, p."position", p.role, p.family, p.given, p.suffix, p.affiliation
FROM aed_person p JOIN aed_citation c ON c.id = p.citation_id
;

CREATE VIEW citation_descriptors AS
WITH RECURSIVE ancestry (descriptor_id, broader_id) AS (
    SELECT id, id FROM aed_descriptor
    UNION
    SELECT a.descriptor_id, r.other_id
    FROM ancestry a JOIN aed_relation r ON r.descriptor_id = a.broader_id AND r.kind = 'broader'
)
SELECT c.short_code, d.term AS descriptor,
       MIN(CASE WHEN a.broader_id = p.descriptor_id THEN 0 ELSE 1 END) AS upposted,
       MAX(CASE WHEN a.broader_id = p.descriptor_id THEN p.assigned_by END) AS assigned_by
FROM aed_posting p
JOIN aed_citation c ON c.id = p.citation_id
JOIN ancestry a ON a.descriptor_id = p.descriptor_id
JOIN aed_descriptor d ON d.id = a.broader_id
GROUP BY c.short_code, d.term
;

CREATE VIEW citation_keywords AS
SELECT c.short_code, k.keyword
FROM aed_keyword k JOIN aed_citation c ON c.id = k.citation_id
;

CREATE VIEW citation_links AS
SELECT c.short_code, l.kind, t.short_code AS target, l.number AS reference_number
FROM aed_link l
JOIN aed_citation c ON c.id = l.citation_id
JOIN aed_citation t ON t.id = l.target_id
;

CREATE VIEW citation_extra_fields AS
SELECT c.short_code, x.name, x.value
FROM aed_extra_field x JOIN aed_citation c ON c.id = x.citation_id
;

CREATE VIEW merged_codes AS
SELECT m.short_code AS old_code, c.short_code
FROM aed_merged_code m JOIN aed_citation c ON c.id = m.successor_id
;

CREATE VIEW headings AS
SELECT kind, variant, preferred FROM aed_heading
;

CREATE VIEW descriptors AS
SELECT d.term AS descriptor,
       CASE WHEN EXISTS (SELECT 1 FROM aed_relation r
                         WHERE r.descriptor_id = d.id AND r.kind = 'use')
            THEN 1 ELSE 0 END AS forbidden,
       d.scope_note
FROM aed_descriptor d
;

CREATE VIEW thesaurus AS
WITH pairs AS (
    SELECT d.term, r.kind, o.term AS other
    FROM aed_relation r
    JOIN aed_descriptor d ON d.id = r.descriptor_id
    JOIN aed_descriptor o ON o.id = r.other_id
)
SELECT term AS descriptor,
       CASE kind WHEN 'broader' THEN 'BT' WHEN 'use' THEN 'USE' ELSE 'RT' END AS relation, other
FROM pairs
UNION
SELECT other, CASE kind WHEN 'broader' THEN 'NT' WHEN 'use' THEN 'UF' ELSE 'RT' END, term
FROM pairs
;

CREATE VIEW substances AS
SELECT label AS substance, name, formula, cas_number, molar_mass FROM aed_substance
;

CREATE VIEW properties AS
SELECT name AS property, unit, title, symbol FROM aed_property
;

CREATE VIEW printed_tables AS
SELECT c.short_code, t.label AS printed_table, t.caption, t.footnote, t.across, k.content
FROM aed_printed_table t
JOIN aed_citation c ON c.id = t.citation_id
JOIN aed_printed_cells k ON k.table_id = t.id
;

CREATE VIEW datasets AS
SELECT d.id AS dataset_id, c.short_code, w.short_code AS compiled_in, t.label AS printed_table,
       s.name AS system, q.name AS property, q.unit, d.kind, d.method, d.phase, d.sample,
       d.component, d.point_count, d.printed_unit, d.conversion, d.note,
       COALESCE(j.status, 'accepted') AS status
FROM aed_dataset d
JOIN aed_citation c ON c.id = d.citation_id
JOIN aed_printed_table t ON t.id = d.table_id
JOIN aed_citation w ON w.id = t.citation_id
JOIN aed_system s ON s.id = d.system_id
JOIN aed_property q ON q.id = d.property_id
LEFT JOIN aed_judgement j ON j.dataset_id = d.id
;

CREATE VIEW points AS
SELECT p.id AS point_id, d.id AS dataset_id, c.short_code, w.short_code AS compiled_in,
       s.name AS system, q.name AS property, d.method, p.temperature_c, p.temperature_min_c,
       p.temperature_max_c, p.pressure_mpa, p.pressure_basis, p.molality, d.phase, p.value, q.unit,
       p.uncertainty,
       CASE WHEN p.uncertainty IS NOT NULL THEN d.uncertainty_kind END AS uncertainty_kind,
       p.printed_value, d.printed_unit, p.printed_state,
       CASE WHEN jp.status = 'rejected' OR jd.status = 'rejected' THEN 'rejected'
            WHEN jp.status = 'suspect' OR jd.status = 'suspect' THEN 'suspect'
            ELSE 'accepted' END AS status,
       d.sample, p.printed_uncertainty, t.label AS printed_table, p.table_row, p.table_column,
       d.component, d.kind
FROM aed_point p
JOIN aed_dataset d ON d.id = p.dataset_id
JOIN aed_citation c ON c.id = d.citation_id
JOIN aed_printed_table t ON t.id = d.table_id
JOIN aed_citation w ON w.id = t.citation_id
JOIN aed_system s ON s.id = d.system_id
JOIN aed_property q ON q.id = d.property_id
LEFT JOIN aed_judgement jd ON jd.dataset_id = d.id
LEFT JOIN aed_judgement jp ON jp.point_id = p.id
;

CREATE VIEW measurements AS
SELECT point_id, dataset_id, short_code, compiled_in, system, property, method, temperature_c,
       temperature_min_c, temperature_max_c, pressure_mpa, pressure_basis, molality, phase, value,
       unit, uncertainty, uncertainty_kind, printed_value, printed_unit, printed_state, status,
       sample, printed_uncertainty, printed_table, table_row, table_column, component
FROM points WHERE kind = 'experimental'
;

CREATE VIEW smoothed_values AS
SELECT * FROM points WHERE kind <> 'experimental'
;

CREATE VIEW compositions AS
SELECT k.point_id, u.label AS substance, k.molality, k.mole_fraction
FROM aed_composition k JOIN aed_substance u ON u.id = k.substance_id
UNION ALL
SELECT p.id, u.label, p.molality, CAST(NULL AS DOUBLE PRECISION)
FROM aed_point p
JOIN aed_dataset d ON d.id = p.dataset_id
JOIN aed_system s ON s.id = d.system_id
JOIN aed_substance u ON u.id = s.solute_id
WHERE p.molality IS NOT NULL
  AND NOT EXISTS (SELECT 1 FROM aed_composition k WHERE k.point_id = p.id)
;

CREATE VIEW conditions AS
SELECT point_id, quantity, value, unit FROM aed_condition
;

CREATE VIEW comparisons AS
SELECT k.point_id, c.short_code, w.short_code AS compiled_in, k.temperature_c, k.molality,
       k.calculated, k.measured, k.deviation_percent, t.label AS printed_table, k.table_row
FROM aed_comparison k
JOIN aed_point p ON p.id = k.point_id
JOIN aed_dataset d ON d.id = p.dataset_id
JOIN aed_citation c ON c.id = d.citation_id
JOIN aed_printed_table t ON t.id = k.table_id
JOIN aed_citation w ON w.id = t.citation_id
;

CREATE VIEW judgements AS
SELECT c.short_code, d.id AS dataset_id, j.point_id, j.status, j.reason, j.author,
       w.short_code AS judged_in
FROM aed_judgement j
LEFT JOIN aed_point p ON p.id = j.point_id
JOIN aed_dataset d ON d.id = COALESCE(j.dataset_id, p.dataset_id)
JOIN aed_citation c ON c.id = d.citation_id
LEFT JOIN aed_citation w ON w.id = j.citation_id
;

CREATE VIEW facts AS
SELECT c.short_code, n.name, n.place, n.text, s.name AS system, q.name AS property, n.dataset_id,
       n.point_id
FROM aed_statement n
JOIN aed_citation c ON c.id = n.citation_id
LEFT JOIN aed_system s ON s.id = n.system_id
LEFT JOIN aed_property q ON q.id = n.property_id
WHERE n.kind = 'fact'
;

CREATE VIEW notes AS
SELECT c.short_code, n.name, n.place, n.text, s.name AS system, q.name AS property, n.dataset_id,
       n.point_id
FROM aed_statement n
JOIN aed_citation c ON c.id = n.citation_id
LEFT JOIN aed_system s ON s.id = n.system_id
LEFT JOIN aed_property q ON q.id = n.property_id
WHERE n.kind = 'note'
;

CREATE VIEW correlations AS
SELECT r.name, c.short_code, s.name AS system, q.name AS property, r.ranges, r.uncertainty,
       r.uncertainty_unit, r.uncertainty_basis, r.rank, r.provenance, r.formula,
       r.unit AS formula_unit, q.unit, r.uncertainty_note, r.sample, r.note
FROM aed_correlation r
JOIN aed_citation c ON c.id = r.citation_id
JOIN aed_system s ON s.id = r.system_id
JOIN aed_property q ON q.id = r.property_id
;

CREATE VIEW fitted_points AS
SELECT r.name AS correlation, f.point_id
FROM aed_fitted_point f JOIN aed_correlation r ON r.id = f.correlation_id
;

CREATE VIEW history AS
SELECT h.id AS change_id, h.made_at, h.made_by, h.summary, e.kind, e.record_id, e.label,
       CASE WHEN e.before_rows IS NULL THEN 'added'
            WHEN e.after_rows IS NULL THEN 'deleted' ELSE 'changed' END AS action,
       e.before_rows, e.after_rows
FROM aed_entry e JOIN aed_change h ON h.id = e.change_id
;
