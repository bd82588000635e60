CREATE TABLE `old_versions` (
	`entry_id` integer PRIMARY KEY NOT NULL,
	`current_id` integer NOT NULL,
	`version` text NOT NULL,
	FOREIGN KEY (`entry_id`) REFERENCES `entries`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`current_id`) REFERENCES `entries`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `old_versions_current` ON `old_versions` (`current_id`);--> statement-breakpoint
CREATE INDEX `old_versions_version` ON `old_versions` (`version`);--> statement-breakpoint
ALTER TABLE `origins` ADD `max_pages` integer;--> statement-breakpoint
ALTER TABLE `origins` ADD `checked_at` integer;--> statement-breakpoint
ALTER TABLE `origins` ADD `last_run` text;--> statement-breakpoint
ALTER TABLE `sources` ADD `read_by` text;--> statement-breakpoint
ALTER TABLE `sources` ADD `site` text;--> statement-breakpoint
ALTER TABLE `sources` ADD `checksum` text;