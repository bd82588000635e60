ALTER TABLE "threads" ADD COLUMN "aside_at" bigint;--> statement-breakpoint
ALTER TABLE "threads" ADD COLUMN "has_others" boolean;--> statement-breakpoint
ALTER TABLE "turns" ADD COLUMN "files" text;--> statement-breakpoint
ALTER TABLE "turns" ADD COLUMN "by_model" boolean;