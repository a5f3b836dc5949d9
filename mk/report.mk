# The files that report embeds.
$(BUILD)/obj/filters/report/html.o: filters/report/page.css filters/report/page.js
