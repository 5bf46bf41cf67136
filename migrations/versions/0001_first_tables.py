"""The tables, the administrator, and the guards of the audit log."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_REFUSAL = "'The audit log can only be added to.'"
_GUARDS = {
    "postgresql": [
        "CREATE FUNCTION audit_log_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION {_REFUSAL}; END $$",
        "CREATE TRIGGER audit_log_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_log "
        "FOR EACH STATEMENT EXECUTE FUNCTION audit_log_refuse()",
    ],
    "sqlite": [
        f"CREATE TRIGGER audit_log_no_{name} BEFORE {event} BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
        for name, event in (
            ("update", "UPDATE ON audit_log"),
            ("delete", "DELETE ON audit_log"),
            # REPLACE deletes without firing a trigger.
            ("replace", "INSERT ON audit_log WHEN EXISTS (SELECT 1 FROM audit_log WHERE id = NEW.id)"),
        )
    ],
}


def upgrade() -> None:
    _create_tables()
    op.execute(
        "INSERT INTO users (id, name, created_at, role, active) "
        f"VALUES ('{'0' * 32}', 'Administrator', CURRENT_TIMESTAMP, 'admin', TRUE)"
    )
    dialect = op.get_bind().dialect.name
    for guard in _GUARDS[dialect]:
        op.execute(guard)
    if dialect == "postgresql":
        # Random numbers do not compress, and trying takes longer than storing them.
        op.execute("ALTER TABLE scenario_chunks ALTER COLUMN moves SET STORAGE EXTERNAL")
        op.execute("ALTER TABLE job_parts ALTER COLUMN content SET STORAGE EXTERNAL")


def _create_tables() -> None:
    op.create_table(
        "audit_log",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("action", sa.String(64), nullable=False),
        sa.Column("subject_type", sa.String(32), nullable=False),
        sa.Column("subject_id", sa.String(32), nullable=False),
        sa.Column("subject_name", sa.String(200), nullable=False),
        sa.Column("hypercube_id", sa.String(32), nullable=True),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.Column("actor_id", sa.String(32), nullable=True),
        sa.Column("actor_name", sa.String(200), nullable=True),
        sa.Column("via", sa.String(16), nullable=True),
        sa.Column("credential_id", sa.String(32), nullable=True),
        sa.Column("issuer_id", sa.String(32), nullable=True),
        sa.Column("issuer_name", sa.String(200), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_audit_log"),
    )
    op.create_index("ix_audit_log_action_id_subject_type", "audit_log", ["action", "id", "subject_type"])
    op.create_index("ix_audit_log_actor_id_id", "audit_log", ["actor_id", "id"])
    op.create_index("ix_audit_log_hypercube_id_id", "audit_log", ["hypercube_id", "id"])
    op.create_index("ix_audit_log_subject_id_id", "audit_log", ["subject_id", "id"])
    op.create_index("ix_audit_log_subject_type_id", "audit_log", ["subject_type", "id"])
    op.create_table(
        "milestones",
        sa.Column("name", sa.String(64), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_milestones"),
    )
    op.create_table(
        "sign_in_attempts",
        sa.Column("key", sa.String(64), nullable=False),
        sa.Column("tries", sa.Integer(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_sign_in_attempts"),
    )
    op.create_table(
        "users",
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("role", sa.String(16), nullable=False),
        sa.Column("email", sa.String(254), nullable=True),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.Column("subject", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_users"),
    )
    op.create_index("ix_users_created_at", "users", ["created_at"])
    op.create_index("ix_users_email", "users", ["email"], unique=True)
    op.create_index("ix_users_subject", "users", ["subject"], unique=True)
    op.create_table(
        "datasets",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("lineage_id", sa.String(32), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("filename", sa.String(200), nullable=False),
        sa.Column("factor_count", sa.Integer(), nullable=False),
        sa.Column("start", sa.Date(), nullable=False),
        sa.Column("end", sa.Date(), nullable=False),
        sa.Column("notes", sa.JSON(), nullable=False),
        sa.Column("factors", sa.JSON(), nullable=False),
        sa.Column("flags", sa.JSON(), nullable=False),
        sa.Column("reading", sa.JSON(), nullable=True),
        sa.Column("arrays", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_datasets_author_id"),
        sa.PrimaryKeyConstraint("id", name="pk_datasets"),
    )
    op.create_index("ix_datasets_created_at", "datasets", ["created_at"])
    op.create_index("ix_datasets_lineage_id_version", "datasets", ["lineage_id", "version"], unique=True)
    op.create_table(
        "hypercubes",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("state", sa.String(16), nullable=False),
        sa.Column("approved_revision", sa.Integer(), nullable=True),
        sa.Column("earlier_writers", sa.JSON(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_hypercubes_author_id"),
        sa.PrimaryKeyConstraint("id", name="pk_hypercubes"),
    )
    op.create_index("ix_hypercubes_created_at", "hypercubes", ["created_at"])
    op.create_table(
        "jobs",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("type", sa.String(16), nullable=False),
        sa.Column("parent_id", sa.String(32), nullable=True),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("progress", sa.Double(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("version", sa.String(64), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("claim", sa.String(32), nullable=True),
        sa.Column("waits_for", sa.String(16), nullable=True),
        sa.Column("touched_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_jobs_author_id"),
        sa.ForeignKeyConstraint(["parent_id"], ["jobs.id"], name="fk_jobs_parent_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_jobs"),
    )
    op.create_index("ix_jobs_created_at", "jobs", ["created_at"])
    op.create_index("ix_jobs_finished_at", "jobs", ["finished_at"])
    op.create_index("ix_jobs_parent_id", "jobs", ["parent_id"])
    op.create_index("ix_jobs_status_type", "jobs", ["status", "type"])
    op.create_table(
        "job_parts",
        sa.Column("job_id", sa.String(32), nullable=False),
        sa.Column("stage", sa.String(64), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("state", sa.String(16), nullable=False),
        sa.Column("holder", sa.String(32), nullable=True),
        sa.Column("touched_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_job_parts_job_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("job_id", "stage", "number", name="pk_job_parts"),
    )
    op.create_table(
        "meetings",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("minutes", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_meetings_author_id"),
        sa.PrimaryKeyConstraint("id", name="pk_meetings"),
    )
    op.create_index("ix_meetings_created_at", "meetings", ["created_at"])
    op.create_table(
        "portfolios",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_portfolios_author_id"),
        sa.PrimaryKeyConstraint("id", name="pk_portfolios"),
    )
    op.create_index("ix_portfolios_created_at", "portfolios", ["created_at"])
    op.create_table(
        "tokens",
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("digest", sa.String(64), nullable=False),
        sa.Column("purpose", sa.String(16), nullable=False),
        sa.Column("user_id", sa.String(32), nullable=False),
        sa.Column("issuer_id", sa.String(32), nullable=True),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("used_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(["issuer_id"], ["users.id"], name="fk_tokens_issuer_id"),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name="fk_tokens_user_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_tokens"),
        sa.UniqueConstraint("digest", name="uq_tokens_digest"),
    )
    op.create_index("ix_tokens_created_at", "tokens", ["created_at"])
    op.create_index("ix_tokens_user_id", "tokens", ["user_id"])
    op.create_table(
        "comments",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("hypercube_id", sa.String(32), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_comments_author_id"),
        sa.ForeignKeyConstraint(
            ["hypercube_id"], ["hypercubes.id"], name="fk_comments_hypercube_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_comments"),
    )
    op.create_index("ix_comments_created_at", "comments", ["created_at"])
    op.create_index("ix_comments_hypercube_id", "comments", ["hypercube_id"])
    op.create_table(
        "hypercube_revisions",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("owner_id", sa.String(32), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("body", sa.JSON(), nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_hypercube_revisions_author_id"),
        sa.ForeignKeyConstraint(
            ["owner_id"], ["hypercubes.id"], name="fk_hypercube_revisions_owner_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("owner_id", "number", name="pk_hypercube_revisions"),
    )
    op.create_table(
        "limits",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("portfolio_id", sa.String(32), nullable=False),
        sa.Column("book", sa.Text(), nullable=True),
        sa.Column("hypercube_id", sa.String(32), nullable=True),
        sa.Column("measure", sa.String(16), nullable=False),
        sa.Column("level", sa.Double(), nullable=True),
        sa.Column("loss", sa.Double(), nullable=True),
        sa.Column("maximum", sa.Double(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_limits_author_id"),
        sa.ForeignKeyConstraint(["hypercube_id"], ["hypercubes.id"], name="fk_limits_hypercube_id"),
        sa.ForeignKeyConstraint(["portfolio_id"], ["portfolios.id"], name="fk_limits_portfolio_id"),
        sa.PrimaryKeyConstraint("id", name="pk_limits"),
    )
    op.create_index("ix_limits_created_at", "limits", ["created_at"])
    op.create_index("ix_limits_hypercube_id", "limits", ["hypercube_id"])
    op.create_index("ix_limits_portfolio_id", "limits", ["portfolio_id"])
    op.create_table(
        "models",
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("dataset_id", sa.String(32), nullable=True),
        sa.Column("refit_of", sa.String(32), nullable=True),
        sa.Column("today", sa.Date(), nullable=True),
        sa.Column("frequency", sa.String(16), nullable=True),
        sa.Column("steps_per_year", sa.Double(), nullable=True),
        sa.Column("factor_count", sa.Integer(), nullable=True),
        sa.Column("copula", sa.JSON(), nullable=True),
        sa.Column("options", sa.JSON(), nullable=True),
        sa.Column("factors", sa.JSON(), nullable=False),
        sa.Column("notes", sa.JSON(), nullable=False),
        sa.Column("report", sa.JSON(), nullable=True),
        sa.Column("document", sa.LargeBinary(), nullable=True),
        sa.Column("states", sa.LargeBinary(), nullable=True),
        sa.Column("traces", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["dataset_id"], ["datasets.id"], name="fk_models_dataset_id"),
        sa.ForeignKeyConstraint(["id"], ["jobs.id"], name="fk_models_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_models"),
    )
    op.create_index("ix_models_created_at_id", "models", ["created_at", "id"])
    op.create_index("ix_models_dataset_id_created_at_id", "models", ["dataset_id", "created_at", "id"])
    op.create_table(
        "portfolio_revisions",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("owner_id", sa.String(32), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("body", sa.JSON(), nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_portfolio_revisions_author_id"),
        sa.ForeignKeyConstraint(
            ["owner_id"], ["portfolios.id"], name="fk_portfolio_revisions_owner_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("owner_id", "number", name="pk_portfolio_revisions"),
    )
    op.create_table(
        "runs",
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("model_id", sa.String(32), nullable=False),
        sa.Column("hypercube_id", sa.String(32), nullable=False),
        sa.Column("hypercube_revision", sa.Integer(), nullable=False),
        sa.Column("portfolio_id", sa.String(32), nullable=True),
        sa.Column("portfolio_revision", sa.Integer(), nullable=True),
        sa.Column("paths", sa.Integer(), nullable=False),
        sa.Column("seed", sa.BigInteger(), nullable=False),
        sa.Column("levels", sa.JSON(), nullable=False),
        sa.Column("thresholds", sa.JSON(), nullable=False),
        sa.Column("details", sa.Boolean(), nullable=False),
        sa.Column("through_time", sa.Boolean(), nullable=False),
        sa.Column("rarity", sa.Boolean(), nullable=False),
        sa.Column("unstressed", sa.Boolean(), nullable=False),
        sa.Column("dof", sa.Double(), nullable=True),
        sa.Column("pruned_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("factors", sa.JSON(), nullable=False),
        sa.Column("layout", sa.JSON(), nullable=True),
        sa.Column("result", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(
            ["hypercube_id", "hypercube_revision"],
            ["hypercube_revisions.owner_id", "hypercube_revisions.number"],
            name="fk_runs_hypercube_id",
        ),
        sa.ForeignKeyConstraint(["id"], ["jobs.id"], name="fk_runs_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["model_id"], ["models.id"], name="fk_runs_model_id"),
        sa.ForeignKeyConstraint(
            ["portfolio_id", "portfolio_revision"],
            ["portfolio_revisions.owner_id", "portfolio_revisions.number"],
            name="fk_runs_portfolio_id",
        ),
        sa.PrimaryKeyConstraint("id", name="pk_runs"),
    )
    op.create_index("ix_runs_created_at_id", "runs", ["created_at", "id"])
    op.create_index(
        "ix_runs_hypercube_id_created_at_id_model_id_portfolio_id",
        "runs",
        ["hypercube_id", "created_at", "id", "model_id", "portfolio_id"],
    )
    op.create_index(
        "ix_runs_hypercube_id_hypercube_revision_created_at_id",
        "runs",
        ["hypercube_id", "hypercube_revision", "created_at", "id"],
    )
    op.create_index(
        "ix_runs_model_id_created_at_id_portfolio_id",
        "runs",
        ["model_id", "created_at", "id", "portfolio_id"],
    )
    op.create_index("ix_runs_portfolio_id_created_at_id", "runs", ["portfolio_id", "created_at", "id"])
    op.create_index("ix_runs_pruned_at_created_at_id", "runs", ["pruned_at", "created_at", "id"])
    op.create_table(
        "workshops",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("question", sa.Text(), nullable=True),
        sa.Column("model_id", sa.String(32), nullable=True),
        sa.Column("portfolio_id", sa.String(32), nullable=True),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_workshops_author_id"),
        sa.ForeignKeyConstraint(
            ["model_id"], ["models.id"], name="fk_workshops_model_id", ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(
            ["portfolio_id"], ["portfolios.id"], name="fk_workshops_portfolio_id", ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_workshops"),
    )
    op.create_index("ix_workshops_created_at", "workshops", ["created_at"])
    op.create_table(
        "meeting_marks",
        sa.Column("meeting_id", sa.String(32), nullable=False),
        sa.Column("hypercube_id", sa.String(32), nullable=False),
        sa.Column("run_id", sa.String(32), nullable=False),
        sa.ForeignKeyConstraint(["hypercube_id"], ["hypercubes.id"], name="fk_meeting_marks_hypercube_id"),
        sa.ForeignKeyConstraint(["meeting_id"], ["meetings.id"], name="fk_meeting_marks_meeting_id"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name="fk_meeting_marks_run_id"),
        sa.PrimaryKeyConstraint("meeting_id", "hypercube_id", name="pk_meeting_marks"),
    )
    op.create_index("ix_meeting_marks_run_id", "meeting_marks", ["run_id"])
    op.create_table(
        "reviews",
        sa.Column("author_id", sa.String(32), nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("name", sa.String(200), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("hypercube_id", sa.String(32), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("run_id", sa.String(32), nullable=False),
        sa.Column("state", sa.String(16), nullable=False),
        sa.Column("decision", sa.String(16), nullable=True),
        sa.Column("decider_id", sa.String(32), nullable=True),
        sa.Column("issuer_id", sa.String(32), nullable=True),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("comment", sa.Text(), nullable=True),
        sa.Column("retirer_id", sa.String(32), nullable=True),
        sa.Column("retired_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("retirement", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name="fk_reviews_author_id"),
        sa.ForeignKeyConstraint(["decider_id"], ["users.id"], name="fk_reviews_decider_id"),
        sa.ForeignKeyConstraint(["hypercube_id"], ["hypercubes.id"], name="fk_reviews_hypercube_id"),
        sa.ForeignKeyConstraint(["issuer_id"], ["users.id"], name="fk_reviews_issuer_id"),
        sa.ForeignKeyConstraint(["retirer_id"], ["users.id"], name="fk_reviews_retirer_id"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name="fk_reviews_run_id"),
        sa.PrimaryKeyConstraint("id", name="pk_reviews"),
    )
    op.create_index("ix_reviews_created_at", "reviews", ["created_at"])
    op.create_index("ix_reviews_hypercube_id", "reviews", ["hypercube_id"])
    op.create_index("ix_reviews_run_id", "reviews", ["run_id"])
    op.create_index("ix_reviews_state", "reviews", ["state"])
    op.create_table(
        "scenario_chunks",
        sa.Column("run_id", sa.String(32), nullable=False),
        sa.Column("first_path", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("moves", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["run_id"], ["runs.id"], name="fk_scenario_chunks_run_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", "first_path", name="pk_scenario_chunks"),
    )
    op.create_table(
        "studies",
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("run_id", sa.String(32), nullable=True),
        sa.Column("model_id", sa.String(32), nullable=True),
        sa.Column("dataset_id", sa.String(32), nullable=True),
        sa.Column("portfolio_id", sa.String(32), nullable=True),
        sa.Column("hypercube_id", sa.String(32), nullable=True),
        sa.Column("seed", sa.BigInteger(), nullable=False),
        sa.Column("request", sa.LargeBinary(), nullable=False),
        sa.Column("result", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["id"], ["jobs.id"], name="fk_studies_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name="fk_studies_run_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_studies"),
    )
    op.create_index("ix_studies_created_at_id_kind", "studies", ["created_at", "id", "kind"])
    op.create_index(
        "ix_studies_dataset_id_created_at_id_kind", "studies", ["dataset_id", "created_at", "id", "kind"]
    )
    op.create_index(
        "ix_studies_hypercube_id_created_at_id_kind", "studies", ["hypercube_id", "created_at", "id", "kind"]
    )
    op.create_index(
        "ix_studies_model_id_created_at_id_kind", "studies", ["model_id", "created_at", "id", "kind"]
    )
    op.create_index(
        "ix_studies_portfolio_id_created_at_id_kind", "studies", ["portfolio_id", "created_at", "id", "kind"]
    )
    op.create_index("ix_studies_run_id_created_at_id_kind", "studies", ["run_id", "created_at", "id", "kind"])
    op.create_table(
        "workshop_hypercubes",
        sa.Column("workshop_id", sa.String(32), nullable=False),
        sa.Column("hypercube_id", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["hypercube_id"],
            ["hypercubes.id"],
            name="fk_workshop_hypercubes_hypercube_id",
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["workshop_id"], ["workshops.id"], name="fk_workshop_hypercubes_workshop_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("workshop_id", "hypercube_id", name="pk_workshop_hypercubes"),
    )
    op.create_index("ix_workshop_hypercubes_hypercube_id", "workshop_hypercubes", ["hypercube_id"])
    op.create_table(
        "reruns",
        sa.Column("run_id", sa.String(32), nullable=False),
        sa.Column("review_id", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["review_id"], ["reviews.id"], name="fk_reruns_review_id"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name="fk_reruns_run_id"),
        sa.PrimaryKeyConstraint("run_id", name="pk_reruns"),
    )
    op.create_index("ix_reruns_review_id", "reruns", ["review_id"])
