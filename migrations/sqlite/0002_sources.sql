CREATE TABLE `channels` (
	`workspace` text NOT NULL,
	`channel` text NOT NULL,
	`sources` text,
	`instructions` text,
	`stack` text,
	PRIMARY KEY(`workspace`, `channel`)
);
--> statement-breakpoint
CREATE TABLE `saved_answers` (
	`id` text PRIMARY KEY NOT NULL,
	`workspace` text NOT NULL,
	`question` text NOT NULL,
	`answer` text NOT NULL,
	`url` text,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `saved_answers_workspace` ON `saved_answers` (`workspace`,`created_at`);--> statement-breakpoint
ALTER TABLE `listeners` ADD `workspace` text;--> statement-breakpoint
ALTER TABLE `openings` ADD `workspace` text;--> statement-breakpoint
CREATE INDEX `openings_age` ON `openings` (`created_at`);--> statement-breakpoint
ALTER TABLE `turns` ADD `citations` text;--> statement-breakpoint
CREATE INDEX `turns_age` ON `turns` (`created_at`);--> statement-breakpoint
CREATE INDEX `jobs_finished` ON `jobs` (`finished_at`) WHERE finished_at is not null;--> statement-breakpoint
CREATE INDEX `lookups_age` ON `lookups` (`created_at`);--> statement-breakpoint
CREATE INDEX `threads_age` ON `threads` (`created_at`);--> statement-breakpoint
CREATE INDEX `votes_age` ON `votes` (`created_at`);