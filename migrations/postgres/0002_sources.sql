CREATE TABLE "channels" (
	"workspace" text NOT NULL,
	"channel" text NOT NULL,
	"sources" text,
	"instructions" text,
	"stack" text,
	CONSTRAINT "channels_workspace_channel_pk" PRIMARY KEY("workspace","channel")
);
--> statement-breakpoint
CREATE TABLE "saved_answers" (
	"id" text PRIMARY KEY NOT NULL,
	"workspace" text NOT NULL,
	"question" text NOT NULL,
	"answer" text NOT NULL,
	"url" text,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
ALTER TABLE "listeners" ADD COLUMN "workspace" text;--> statement-breakpoint
ALTER TABLE "openings" ADD COLUMN "workspace" text;--> statement-breakpoint
ALTER TABLE "turns" ADD COLUMN "citations" text;--> statement-breakpoint
CREATE INDEX "saved_answers_workspace" ON "saved_answers" USING btree ("workspace","created_at");--> statement-breakpoint
CREATE INDEX "jobs_finished" ON "jobs" USING btree ("finished_at") WHERE finished_at is not null;--> statement-breakpoint
CREATE INDEX "lookups_age" ON "lookups" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "openings_age" ON "openings" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "threads_age" ON "threads" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "turns_age" ON "turns" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "votes_age" ON "votes" USING btree ("created_at");