ALTER TABLE `threads` ADD `aside_at` integer;--> statement-breakpoint
ALTER TABLE `threads` ADD `has_others` integer;--> statement-breakpoint
ALTER TABLE `turns` ADD `files` text;--> statement-breakpoint
ALTER TABLE `turns` ADD `by_model` integer;