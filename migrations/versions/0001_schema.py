"""The first schema. Its views are in the SQL file beside this one."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "aed_change",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("made_at", sa.Text, nullable=False),
        sa.Column("made_by", sa.Text, nullable=False),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("undoes_id", sa.Integer),
        sa.ForeignKeyConstraint(["undoes_id"], ["aed_change.id"], name="fk_aed_change_undoes_id"),
        sa.PrimaryKeyConstraint("id", name="pk_aed_change"),
    )
    op.create_index("ix_aed_change_undoes_id", "aed_change", ["undoes_id"])
    op.create_table(
        "aed_citation",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("short_code", sa.Text, nullable=False),
        sa.Column("code_key", sa.Text, nullable=False),
        sa.Column("work_key", sa.BigInteger(), nullable=False),
        sa.Column("record_type", sa.Text, nullable=False),
        sa.Column("levels", sa.Text, nullable=False),
        sa.Column("indicators", sa.Text),
        sa.Column("authors", sa.Text),
        sa.Column("title", sa.Text),
        sa.Column("original_title", sa.Text),
        sa.Column("language", sa.Text),
        sa.Column("corporate_body", sa.Text),
        sa.Column("year", sa.Integer),
        sa.Column("journal", sa.Text),
        sa.Column("book_title", sa.Text),
        sa.Column("series", sa.Text),
        sa.Column("conference", sa.Text),
        sa.Column("edition", sa.Text),
        sa.Column("volume", sa.Text),
        sa.Column("issue", sa.Text),
        sa.Column("pages", sa.Text),
        sa.Column("publisher", sa.Text),
        sa.Column("place", sa.Text),
        sa.Column("report_numbers", sa.Text),
        sa.Column("doi", sa.Text),
        sa.Column("isbn", sa.Text),
        sa.Column("url", sa.Text),
        sa.Column("abstract", sa.Text),
        sa.Column("annotation", sa.Text),
        sa.Column("note", sa.Text),
        sa.Column("labelled_by", sa.Text, nullable=False),
        sa.CheckConstraint(
            "labelled_by = 'person' OR labelled_by = 'model'", name="ck_aed_citation_labelled_by"
        ),
        sa.CheckConstraint(
            "levels = 'M' OR levels = 'MS' OR levels = 'AM' OR levels = 'AS' OR levels = 'AMS'",
            name="ck_aed_citation_levels",
        ),
        sa.CheckConstraint(
            "record_type = 'journal article' OR record_type = 'book' OR record_type = 'report' OR "
            "record_type = 'patent' OR record_type = 'miscellaneous'",
            name="ck_aed_citation_record_type",
        ),
        sa.CheckConstraint(
            "length(code_key) = length(short_code) AND code_key = lower(code_key)",
            name="ck_aed_citation_code_key",
        ),
        sa.CheckConstraint("year BETWEEN 1 AND 9999", name="ck_aed_citation_year"),
        sa.PrimaryKeyConstraint("id", name="pk_aed_citation"),
        sa.UniqueConstraint("code_key", name="uq_aed_citation_code_key"),
    )
    op.create_index("ix_aed_citation_short_code", "aed_citation", ["short_code"])
    op.create_index("ix_aed_citation_year", "aed_citation", ["year"])
    op.create_table(
        "aed_counter",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("last_id", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_aed_counter"),
    )
    op.create_table(
        "aed_descriptor",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("term", sa.Text, nullable=False),
        sa.Column("scope_note", sa.Text),
        sa.Column("uri", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_aed_descriptor"),
        sa.UniqueConstraint("term", name="uq_aed_descriptor_term"),
    )
    op.create_table(
        "aed_heading",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("variant", sa.Text, nullable=False),
        sa.Column("preferred", sa.Text, nullable=False),
        sa.CheckConstraint("kind = 'author' OR kind = 'journal'", name="ck_aed_heading_kind"),
        sa.PrimaryKeyConstraint("id", name="pk_aed_heading"),
        sa.UniqueConstraint("kind", "variant", name="uq_aed_heading_kind"),
    )
    op.create_table(
        "aed_property",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("unit", sa.Text, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("symbol", sa.Text),
        sa.Column("signed", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_aed_property"),
        sa.UniqueConstraint("name", name="uq_aed_property_name"),
    )
    op.create_table(
        "aed_retired_code",
        sa.Column("code_key", sa.Text, nullable=False),
        sa.Column("short_code", sa.Text, nullable=False),
        sa.Column("work_key", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("code_key", name="pk_aed_retired_code"),
    )
    op.create_index("ix_aed_retired_code_work_key", "aed_retired_code", ["work_key"])
    op.create_table(
        "aed_seed",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("record_id", sa.Integer),
        sa.PrimaryKeyConstraint("id", name="pk_aed_seed"),
        sa.UniqueConstraint("kind", "name", name="uq_aed_seed_kind"),
    )
    op.create_table(
        "aed_substance",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("formula", sa.Text),
        sa.Column("cas_number", sa.Text),
        sa.Column("inchi_key", sa.Text),
        sa.Column("molar_mass", sa.Double),
        sa.CheckConstraint(
            "molar_mass > 0 AND molar_mass < 1e308", name="ck_aed_substance_molar_mass"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_aed_substance"),
        sa.UniqueConstraint("cas_number", name="uq_aed_substance_cas_number"),
        sa.UniqueConstraint("label", name="uq_aed_substance_label"),
    )
    op.create_table(
        "aed_entry",
        sa.Column("change_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("record_id", sa.Integer, nullable=False),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("before_rows", sa.Text),
        sa.Column("after_rows", sa.Text),
        sa.CheckConstraint(
            "before_rows IS NOT NULL OR after_rows IS NOT NULL", name="ck_aed_entry_holds_rows"
        ),
        sa.ForeignKeyConstraint(["change_id"], ["aed_change.id"], name="fk_aed_entry_change_id"),
        sa.PrimaryKeyConstraint("change_id", "position", name="pk_aed_entry"),
    )
    op.create_index("ix_aed_entry_kind", "aed_entry", ["kind", "record_id"])
    op.create_table(
        "aed_extra_field",
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_extra_field_citation_id"
        ),
        sa.PrimaryKeyConstraint("citation_id", "position", name="pk_aed_extra_field"),
    )
    op.create_table(
        "aed_fingerprint",
        sa.Column("digest", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_fingerprint_citation_id"
        ),
        sa.PrimaryKeyConstraint("digest", "citation_id", name="pk_aed_fingerprint"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_fingerprint_citation_id", "aed_fingerprint", ["citation_id"])
    op.create_table(
        "aed_keyword",
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("keyword", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_keyword_citation_id"
        ),
        sa.PrimaryKeyConstraint("citation_id", "position", name="pk_aed_keyword"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "aed_link",
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("target_id", sa.Integer, nullable=False),
        sa.Column("number", sa.Integer),
        sa.CheckConstraint(
            "kind = 'cites' OR kind = 'revises' OR kind = 'translates'", name="ck_aed_link_kind"
        ),
        sa.CheckConstraint(
            "number IS NULL OR (number >= 1 AND kind = 'cites')", name="ck_aed_link_number"
        ),
        sa.CheckConstraint("target_id <> citation_id", name="ck_aed_link_target"),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_link_citation_id"
        ),
        sa.ForeignKeyConstraint(["target_id"], ["aed_citation.id"], name="fk_aed_link_target_id"),
        sa.PrimaryKeyConstraint("citation_id", "position", name="pk_aed_link"),
        sa.UniqueConstraint("citation_id", "number", name="uq_aed_link_citation_id"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_link_target_id", "aed_link", ["target_id"])
    op.create_table(
        "aed_merged_code",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("short_code", sa.Text, nullable=False),
        sa.Column("code_key", sa.Text, nullable=False),
        sa.Column("successor_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["successor_id"], ["aed_citation.id"], name="fk_aed_merged_code_successor_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_aed_merged_code"),
        sa.UniqueConstraint("code_key", name="uq_aed_merged_code_code_key"),
    )
    op.create_index("ix_aed_merged_code_successor_id", "aed_merged_code", ["successor_id"])
    op.create_table(
        "aed_person",
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("family", sa.Text, nullable=False),
        sa.Column("given", sa.Text),
        sa.Column("suffix", sa.Text),
        sa.Column("affiliation", sa.Text),
        sa.CheckConstraint("role = 'author' OR role = 'editor'", name="ck_aed_person_role"),
        sa.CheckConstraint('"position" >= 1', name="ck_aed_person_position"),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_person_citation_id"
        ),
        sa.PrimaryKeyConstraint("citation_id", "role", "position", name="pk_aed_person"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "aed_posting",
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("descriptor_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("assigned_by", sa.Text, nullable=False),
        sa.CheckConstraint(
            "assigned_by = 'person' OR assigned_by = 'model' OR assigned_by = 'machine'",
            name="ck_aed_posting_assigned_by",
        ),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_posting_citation_id"
        ),
        sa.ForeignKeyConstraint(
            ["descriptor_id"], ["aed_descriptor.id"], name="fk_aed_posting_descriptor_id"
        ),
        sa.PrimaryKeyConstraint("citation_id", "descriptor_id", name="pk_aed_posting"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_posting_descriptor_id", "aed_posting", ["descriptor_id"])
    op.create_table(
        "aed_property_synonym",
        sa.Column("synonym", sa.Text, nullable=False),
        sa.Column("property_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["property_id"], ["aed_property.id"], name="fk_aed_property_synonym_property_id"
        ),
        sa.PrimaryKeyConstraint("synonym", name="pk_aed_property_synonym"),
    )
    op.create_index("ix_aed_property_synonym_property_id", "aed_property_synonym", ["property_id"])
    op.create_table(
        "aed_relation",
        sa.Column("descriptor_id", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("other_id", sa.Integer, nullable=False),
        sa.CheckConstraint(
            "kind = 'broader' OR kind = 'related' OR kind = 'use'", name="ck_aed_relation_kind"
        ),
        sa.CheckConstraint("other_id <> descriptor_id", name="ck_aed_relation_other"),
        sa.ForeignKeyConstraint(
            ["descriptor_id"], ["aed_descriptor.id"], name="fk_aed_relation_descriptor_id"
        ),
        sa.ForeignKeyConstraint(
            ["other_id"], ["aed_descriptor.id"], name="fk_aed_relation_other_id"
        ),
        sa.PrimaryKeyConstraint("descriptor_id", "kind", "other_id", name="pk_aed_relation"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_relation_other_id", "aed_relation", ["other_id"])
    op.create_table(
        "aed_substance_synonym",
        sa.Column("synonym", sa.Text, nullable=False),
        sa.Column("substance_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["substance_id"], ["aed_substance.id"], name="fk_aed_substance_synonym_substance_id"
        ),
        sa.PrimaryKeyConstraint("synonym", name="pk_aed_substance_synonym"),
    )
    op.create_index(
        "ix_aed_substance_synonym_substance_id", "aed_substance_synonym", ["substance_id"]
    )
    op.create_table(
        "aed_system",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("solute_id", sa.Integer),
        sa.ForeignKeyConstraint(
            ["solute_id"], ["aed_substance.id"], name="fk_aed_system_solute_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_aed_system"),
        sa.UniqueConstraint("name", name="uq_aed_system_name"),
    )
    op.create_index("ix_aed_system_solute_id", "aed_system", ["solute_id"])
    op.create_table(
        "aed_component",
        sa.Column("system_id", sa.Integer, nullable=False),
        sa.Column("substance_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["substance_id"], ["aed_substance.id"], name="fk_aed_component_substance_id"
        ),
        sa.ForeignKeyConstraint(
            ["system_id"], ["aed_system.id"], name="fk_aed_component_system_id"
        ),
        sa.PrimaryKeyConstraint("system_id", "substance_id", name="pk_aed_component"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_component_substance_id", "aed_component", ["substance_id"])
    op.create_table(
        "aed_correlation",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("system_id", sa.Integer, nullable=False),
        sa.Column("property_id", sa.Integer, nullable=False),
        sa.Column("rank", sa.Integer),
        sa.Column("formula", sa.Text, nullable=False),
        sa.Column("unit", sa.Text, nullable=False),
        sa.Column("scale", sa.Double, nullable=False),
        sa.Column("offset", sa.Double, nullable=False),
        sa.Column("sample", sa.Text),
        sa.Column("ranges", sa.Text, nullable=False),
        sa.Column("uncertainty", sa.Double),
        sa.Column("uncertainty_unit", sa.Text),
        sa.Column("uncertainty_basis", sa.Text),
        sa.Column("uncertainty_note", sa.Text),
        sa.Column("provenance", sa.Text, nullable=False),
        sa.Column("note", sa.Text),
        sa.CheckConstraint(
            "provenance = 'printed' OR provenance = 'secondary' OR provenance = 'reconstructed' "
            "OR provenance = 'fitted'",
            name="ck_aed_correlation_provenance",
        ),
        sa.CheckConstraint(
            "uncertainty_basis = 'stated' OR uncertainty_basis = 'checked'",
            name="ck_aed_correlation_uncertainty_basis",
        ),
        sa.CheckConstraint(
            "uncertainty BETWEEN 0 AND 1e308", name="ck_aed_correlation_uncertainty"
        ),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_correlation_citation_id"
        ),
        sa.ForeignKeyConstraint(
            ["property_id"], ["aed_property.id"], name="fk_aed_correlation_property_id"
        ),
        sa.ForeignKeyConstraint(
            ["system_id"], ["aed_system.id"], name="fk_aed_correlation_system_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_aed_correlation"),
        sa.UniqueConstraint("name", "system_id", "property_id", name="uq_aed_correlation_name"),
    )
    op.create_index("ix_aed_correlation_citation_id", "aed_correlation", ["citation_id"])
    op.create_index("ix_aed_correlation_property_id", "aed_correlation", ["property_id"])
    op.create_index("ix_aed_correlation_system_id", "aed_correlation", ["system_id"])
    op.create_table(
        "aed_call",
        sa.Column("correlation_id", sa.Integer, nullable=False),
        sa.Column("called_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["called_id"], ["aed_correlation.id"], name="fk_aed_call_called_id"
        ),
        sa.ForeignKeyConstraint(
            ["correlation_id"], ["aed_correlation.id"], name="fk_aed_call_correlation_id"
        ),
        sa.PrimaryKeyConstraint("correlation_id", "called_id", name="pk_aed_call"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_call_called_id", "aed_call", ["called_id"])
    op.create_table(
        "aed_constant",
        sa.Column("correlation_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("value", sa.Double, nullable=False),
        sa.CheckConstraint("value BETWEEN -1e308 AND 1e308", name="ck_aed_constant_value"),
        sa.ForeignKeyConstraint(
            ["correlation_id"], ["aed_correlation.id"], name="fk_aed_constant_correlation_id"
        ),
        sa.PrimaryKeyConstraint("correlation_id", "position", name="pk_aed_constant"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "aed_limit",
        sa.Column("correlation_id", sa.Integer, nullable=False),
        sa.Column("variable", sa.Text, nullable=False),
        sa.Column("low", sa.Double, nullable=False),
        sa.Column("high", sa.Double, nullable=False),
        sa.CheckConstraint("low <= high", name="ck_aed_limit_order"),
        sa.ForeignKeyConstraint(
            ["correlation_id"], ["aed_correlation.id"], name="fk_aed_limit_correlation_id"
        ),
        sa.PrimaryKeyConstraint("correlation_id", "variable", name="pk_aed_limit"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "aed_printed_table",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("caption", sa.Text),
        sa.Column("footnote", sa.Text),
        sa.Column("across", sa.Text),
        sa.Column("correlation_id", sa.Integer),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("checksum", sa.Text, nullable=False),
        sa.Column("thermoml", sa.Text),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_printed_table_citation_id"
        ),
        sa.ForeignKeyConstraint(
            ["correlation_id"], ["aed_correlation.id"], name="fk_aed_printed_table_correlation_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_aed_printed_table"),
        sa.UniqueConstraint("citation_id", "label", name="uq_aed_printed_table_citation_id"),
    )
    op.create_index("ix_aed_printed_table_correlation_id", "aed_printed_table", ["correlation_id"])
    op.create_table(
        "aed_term",
        sa.Column("correlation_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("formula", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["correlation_id"], ["aed_correlation.id"], name="fk_aed_term_correlation_id"
        ),
        sa.PrimaryKeyConstraint("correlation_id", "position", name="pk_aed_term"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "aed_dataset",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("table_id", sa.Integer, nullable=False),
        sa.Column("system_id", sa.Integer, nullable=False),
        sa.Column("property_id", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("method", sa.Text),
        sa.Column("phase", sa.Text),
        sa.Column("sample", sa.Text),
        sa.Column("component", sa.Text),
        sa.Column("printed_unit", sa.Text),
        sa.Column("conversion", sa.Text),
        sa.Column("uncertainty_kind", sa.Text),
        sa.Column("note", sa.Text),
        sa.Column("first_point_id", sa.Integer, nullable=False),
        sa.Column("point_count", sa.Integer, nullable=False),
        sa.CheckConstraint(
            "kind = 'experimental' OR kind = 'smoothed' OR kind = 'calculated' OR kind = "
            "'extrapolated'",
            name="ck_aed_dataset_kind",
        ),
        sa.CheckConstraint(
            "uncertainty_kind = 'standard' OR uncertainty_kind = 'expanded' OR uncertainty_kind = "
            "'unspecified'",
            name="ck_aed_dataset_uncertainty_kind",
        ),
        sa.CheckConstraint("point_count >= 1", name="ck_aed_dataset_point_count"),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_dataset_citation_id"
        ),
        sa.ForeignKeyConstraint(
            ["property_id"], ["aed_property.id"], name="fk_aed_dataset_property_id"
        ),
        sa.ForeignKeyConstraint(["system_id"], ["aed_system.id"], name="fk_aed_dataset_system_id"),
        sa.ForeignKeyConstraint(
            ["table_id"], ["aed_printed_table.id"], name="fk_aed_dataset_table_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_aed_dataset"),
    )
    op.create_index("ix_aed_dataset_citation_id", "aed_dataset", ["citation_id"])
    op.create_index("ix_aed_dataset_property_id", "aed_dataset", ["property_id"])
    op.create_index("ix_aed_dataset_system_id", "aed_dataset", ["system_id"])
    op.create_index("ix_aed_dataset_table_id", "aed_dataset", ["table_id"])
    op.create_table(
        "aed_printed_cells",
        sa.Column("table_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("content", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["table_id"], ["aed_printed_table.id"], name="fk_aed_printed_cells_table_id"
        ),
        sa.PrimaryKeyConstraint("table_id", name="pk_aed_printed_cells"),
    )
    op.create_table(
        "aed_point",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("dataset_id", sa.Integer, nullable=False),
        sa.Column("table_row", sa.Integer, nullable=False),
        sa.Column("table_column", sa.Integer, nullable=False),
        sa.Column("temperature_c", sa.Double),
        sa.Column("temperature_min_c", sa.Double),
        sa.Column("temperature_max_c", sa.Double),
        sa.Column("pressure_mpa", sa.Double),
        sa.Column("pressure_basis", sa.Text),
        sa.Column("molality", sa.Double),
        sa.Column("value", sa.Double, nullable=False),
        sa.Column("uncertainty", sa.Double),
        sa.Column("printed_value", sa.Text, nullable=False),
        sa.Column("printed_uncertainty", sa.Text),
        sa.Column("printed_state", sa.Text),
        sa.CheckConstraint(
            "pressure_basis <> 'stated' OR pressure_mpa IS NOT NULL",
            name="ck_aed_point_stated_pressure",
        ),
        sa.CheckConstraint(
            "pressure_basis = 'stated' OR pressure_basis = 'atmospheric' OR pressure_basis = "
            "'saturation'",
            name="ck_aed_point_pressure_basis",
        ),
        sa.CheckConstraint(
            "(temperature_min_c IS NULL AND temperature_max_c IS NULL) OR "
            "COALESCE(temperature_c BETWEEN temperature_min_c AND temperature_max_c, FALSE)",
            name="ck_aed_point_temperature_range",
        ),
        sa.CheckConstraint("molality BETWEEN 0 AND 1e308", name="ck_aed_point_molality"),
        sa.CheckConstraint("pressure_mpa BETWEEN 0 AND 1e308", name="ck_aed_point_pressure_mpa"),
        sa.CheckConstraint(
            "temperature_c BETWEEN -273.15 AND 1e308", name="ck_aed_point_temperature_c"
        ),
        sa.CheckConstraint("uncertainty BETWEEN 0 AND 1e308", name="ck_aed_point_uncertainty"),
        sa.CheckConstraint("value BETWEEN -1e308 AND 1e308", name="ck_aed_point_value"),
        sa.ForeignKeyConstraint(["dataset_id"], ["aed_dataset.id"], name="fk_aed_point_dataset_id"),
        sa.PrimaryKeyConstraint("id", name="pk_aed_point"),
    )
    op.create_index(
        "ix_aed_point_dataset_id", "aed_point", ["dataset_id", "temperature_c", "molality"]
    )
    op.create_table(
        "aed_comparison",
        sa.Column("table_id", sa.Integer, nullable=False),
        sa.Column("table_row", sa.Integer, nullable=False),
        sa.Column("point_id", sa.Integer, nullable=False),
        sa.Column("temperature_c", sa.Double),
        sa.Column("molality", sa.Double),
        sa.Column("calculated", sa.Double, nullable=False),
        sa.Column("measured", sa.Double, nullable=False),
        sa.Column("deviation_percent", sa.Double),
        sa.CheckConstraint(
            "calculated BETWEEN -1e308 AND 1e308", name="ck_aed_comparison_calculated"
        ),
        sa.CheckConstraint("measured BETWEEN -1e308 AND 1e308", name="ck_aed_comparison_measured"),
        sa.ForeignKeyConstraint(["point_id"], ["aed_point.id"], name="fk_aed_comparison_point_id"),
        sa.ForeignKeyConstraint(
            ["table_id"], ["aed_printed_table.id"], name="fk_aed_comparison_table_id"
        ),
        sa.PrimaryKeyConstraint("table_id", "table_row", name="pk_aed_comparison"),
        sa.UniqueConstraint("table_id", "point_id", name="uq_aed_comparison_table_id"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_comparison_point_id", "aed_comparison", ["point_id"])
    op.create_table(
        "aed_composition",
        sa.Column("point_id", sa.Integer, nullable=False),
        sa.Column("substance_id", sa.Integer, nullable=False),
        sa.Column("molality", sa.Double),
        sa.Column("mole_fraction", sa.Double),
        sa.CheckConstraint("molality BETWEEN 0 AND 1e308", name="ck_aed_composition_molality"),
        sa.CheckConstraint(
            "molality IS NOT NULL OR mole_fraction IS NOT NULL",
            name="ck_aed_composition_has_a_share",
        ),
        sa.CheckConstraint(
            "mole_fraction BETWEEN 0 AND 1", name="ck_aed_composition_mole_fraction"
        ),
        sa.ForeignKeyConstraint(["point_id"], ["aed_point.id"], name="fk_aed_composition_point_id"),
        sa.ForeignKeyConstraint(
            ["substance_id"], ["aed_substance.id"], name="fk_aed_composition_substance_id"
        ),
        sa.PrimaryKeyConstraint("point_id", "substance_id", name="pk_aed_composition"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "aed_condition",
        sa.Column("point_id", sa.Integer, nullable=False),
        sa.Column("quantity", sa.Text, nullable=False),
        sa.Column("value", sa.Double, nullable=False),
        sa.Column("unit", sa.Text),
        sa.CheckConstraint("value BETWEEN -1e308 AND 1e308", name="ck_aed_condition_value"),
        sa.ForeignKeyConstraint(["point_id"], ["aed_point.id"], name="fk_aed_condition_point_id"),
        sa.PrimaryKeyConstraint("point_id", "quantity", name="pk_aed_condition"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "aed_checksum",
        sa.Column("dataset_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("points", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["dataset_id"], ["aed_dataset.id"], name="fk_aed_checksum_dataset_id"
        ),
        sa.PrimaryKeyConstraint("dataset_id", name="pk_aed_checksum"),
    )
    op.create_table(
        "aed_fitted_point",
        sa.Column("correlation_id", sa.Integer, nullable=False),
        sa.Column("point_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["correlation_id"], ["aed_correlation.id"], name="fk_aed_fitted_point_correlation_id"
        ),
        sa.ForeignKeyConstraint(
            ["point_id"], ["aed_point.id"], name="fk_aed_fitted_point_point_id"
        ),
        sa.PrimaryKeyConstraint("correlation_id", "point_id", name="pk_aed_fitted_point"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_aed_fitted_point_point_id", "aed_fitted_point", ["point_id"])
    op.create_table(
        "aed_judgement",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("dataset_id", sa.Integer),
        sa.Column("point_id", sa.Integer),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("citation_id", sa.Integer),
        sa.CheckConstraint(
            "status = 'accepted' OR status = 'suspect' OR status = 'rejected'",
            name="ck_aed_judgement_status",
        ),
        sa.CheckConstraint(
            "(dataset_id IS NULL) <> (point_id IS NULL)", name="ck_aed_judgement_one_target"
        ),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_judgement_citation_id"
        ),
        sa.ForeignKeyConstraint(
            ["dataset_id"], ["aed_dataset.id"], name="fk_aed_judgement_dataset_id"
        ),
        sa.ForeignKeyConstraint(["point_id"], ["aed_point.id"], name="fk_aed_judgement_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_aed_judgement"),
        sa.UniqueConstraint("dataset_id", name="uq_aed_judgement_dataset_id"),
        sa.UniqueConstraint("point_id", name="uq_aed_judgement_point_id"),
    )
    op.create_index("ix_aed_judgement_citation_id", "aed_judgement", ["citation_id"])
    op.create_table(
        "aed_statement",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("citation_id", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("place", sa.Text),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("system_id", sa.Integer),
        sa.Column("property_id", sa.Integer),
        sa.Column("dataset_id", sa.Integer),
        sa.Column("point_id", sa.Integer),
        sa.CheckConstraint("kind = 'fact' OR kind = 'note'", name="ck_aed_statement_kind"),
        sa.ForeignKeyConstraint(
            ["citation_id"], ["aed_citation.id"], name="fk_aed_statement_citation_id"
        ),
        sa.ForeignKeyConstraint(
            ["dataset_id"], ["aed_dataset.id"], name="fk_aed_statement_dataset_id"
        ),
        sa.ForeignKeyConstraint(["point_id"], ["aed_point.id"], name="fk_aed_statement_point_id"),
        sa.ForeignKeyConstraint(
            ["property_id"], ["aed_property.id"], name="fk_aed_statement_property_id"
        ),
        sa.ForeignKeyConstraint(
            ["system_id"], ["aed_system.id"], name="fk_aed_statement_system_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_aed_statement"),
        sa.UniqueConstraint("citation_id", "kind", "name", name="uq_aed_statement_citation_id"),
    )
    op.create_index("ix_aed_statement_dataset_id", "aed_statement", ["dataset_id"])
    op.create_index("ix_aed_statement_point_id", "aed_statement", ["point_id"])
    op.create_index("ix_aed_statement_property_id", "aed_statement", ["property_id"])
    op.create_index("ix_aed_statement_system_id", "aed_statement", ["system_id"])
    if op.get_bind().dialect.name == "sqlite":
        op.execute(
            "CREATE VIRTUAL TABLE aed_search "
            "USING fts5(title, author, journal, other, tokenize=ascii)"
        )
    else:
        op.execute("CREATE TABLE aed_search (id integer PRIMARY KEY, document tsvector NOT NULL)")
        op.execute("CREATE INDEX aed_search_document ON aed_search USING gin (document)")
    views = Path(__file__).with_name("0001_views.sql").read_text(encoding="utf-8")
    for statement in views.split("\n;\n"):
        if statement.strip():
            op.execute(statement)
