"""The tables whose lists have their own columns, search or filters. Any other's is derived from its class."""

from django.contrib import admin

from estimation.core.codes import GROUPS, MEDIA
from estimation.library.tables.processes import COMBUSTION
from estimation.library.tables.thresholds import MEASURE_NAMES
from factors import models
from factors.admin import columns, filters
from factors.admin.base import TableAdmin, cell, derived_admin


@admin.register(models.Factor)
class FactorAdmin(TableAdmin):
    related_cells = {
        "process_name": cell(models.Process, "name", named_in="process"),
        "industry": cell(models.Process, "industry", named_in="process"),
        "substance_name": cell(models.Substance, "name", named_in="substance"),
        "synonyms": cell(models.Substance, "aliases", named_in="substance"),
        "cas": cell(models.Substance, "cas", named_in="substance"),
    }
    list_display = ["emitted", "emitted_by", "factor", "rated", "source", "standing_tag"]
    list_filter = [
        filters.ProcessFilter,
        filters.SubstanceFilter,
        filters.StandingFilter,
        filters.ProcessIndustryFilter,
        filters.RatingFilter,
    ]
    search_fields = ["process", "process_name", "substance", "substance_name", "synonyms", "cas", "document", "table"]
    search_help_text = "Search by process, substance, synonym, CAS number, code or document"

    factor = columns.factor_value
    rated = columns.rating_in_full
    standing_tag = columns.standing_tag

    @admin.display(description="substance", ordering="substance_name")
    def emitted(self, factor: models.Factor) -> str:
        return factor.edition.name_of(models.Substance, factor.substance)

    @admin.display(description="process", ordering="process_name")
    def emitted_by(self, factor: models.Factor) -> str:
        return factor.edition.name_of(models.Process, factor.process)

    @admin.display(description="document", ordering="document")
    def source(self, factor: models.Factor) -> str:
        return columns.noted(factor.document, factor.table)


@admin.register(models.Substance)
class SubstanceAdmin(TableAdmin):
    list_display = ["name", "synonyms", "cas", "categories", "voc", "standing_tag"]
    list_filter = [filters.StandingFilter, filters.SubstanceCategoryFilter]
    search_fields = ["code", "name", "aliases", "cas"]
    search_help_text = "Search by name, synonym, CAS number or code"

    standing_tag = columns.standing_tag

    @admin.display
    def synonyms(self, substance: models.Substance) -> str:
        return "; ".join(alias.strip() for alias in substance.aliases.split(";")) or columns.BLANK


@admin.register(models.Threshold)
class ThresholdAdmin(TableAdmin):
    related_cells = {"substance_name": cell(models.Substance, "name", named_in="measure")}
    list_display = ["measured", "category", "limit", "document"]
    list_filter = [filters.CategoryFilter]
    search_fields = ["category", "measure", "substance_name", "document"]
    search_help_text = "Search by category, measure or document"

    @admin.display(description="measure")
    def measured(self, threshold: models.Threshold) -> str:
        return MEASURE_NAMES.get(threshold.measure) or threshold.edition.name_of(models.Substance, threshold.measure)


@admin.register(models.Fuel)
class FuelAdmin(TableAdmin):
    list_display = ["name", "density", "energy_content", "voc_percent", "sulfur_percent", "source"]
    search_fields = ["code", "name", "form_group", "document", "note"]
    search_help_text = "Search by name, code, document or note"

    @admin.display(description="document and note", ordering="document")
    def source(self, fuel: models.Fuel) -> str:
        return columns.noted(fuel.document, fuel.note)


@admin.register(models.Process)
class ProcessAdmin(TableAdmin):
    related_cells = {"industry_name": cell(models.Industry, "name", named_in="industry")}
    list_display = ["name", "code", "industry_link", "activity", "burns", "emits_to"]
    list_filter = [filters.ProcessIndustryFilter]
    search_fields = ["code", "name", "industry", "industry_name", "activity", "fuels"]
    search_help_text = "Search by name, industry, activity, fuel or code"

    industry_link = columns.names("industry", models.Industry, "industry", {COMBUSTION: "Combustion"})
    burns = columns.names("fuels", models.Fuel, "burns")
    emits_to = columns.names("to", models.TransferDestination, "emits to", MEDIA)


@admin.register(models.Device)
class DeviceAdmin(TableAdmin):
    list_display = ["name", "removes", "default_removal", "source"]
    search_fields = ["code", "name", "applies_to", "document"]
    search_help_text = "Search by name, code or document"

    removes = columns.names("applies_to", models.Substance, "removes", GROUPS)

    @admin.display(description="document and note", ordering="document")
    def source(self, device: models.Device) -> str:
        return columns.noted(device.document, device.note)


@admin.register(models.VapourPressure)
class VapourPressureAdmin(TableAdmin):
    related_cells = {
        "substance_name": cell(models.Substance, "name", named_in="substance"),
        "synonyms": cell(models.Substance, "aliases", named_in="substance"),
        "cas": cell(models.Substance, "cas", named_in="substance"),
    }
    list_display = ["liquid", "a", "b", "c", "min_k", "max_k"]
    search_fields = ["substance", "substance_name", "synonyms", "cas"]
    search_help_text = "Search by substance, synonym, CAS number or code"

    @admin.display(description="substance", ordering="substance_name")
    def liquid(self, row: models.VapourPressure) -> str:
        return str(row)


@admin.register(models.Industry)
class IndustryAdmin(TableAdmin):
    list_display = ["name", "anzsic", "anzsic_name", "document"]
    search_fields = ["code", "name", "anzsic", "anzsic_name", "anzsic_1993", "document"]
    search_help_text = "Search by name, ANZSIC class, code or document"


@admin.register(models.LikelySource)
class LikelySourceAdmin(TableAdmin):
    related_cells = {"industry_name": cell(models.Industry, "name", named_in="industry")}
    list_display = ["source", "industry_link", "ask", "emits_to", "document"]
    list_filter = [filters.IndustryFilter]
    search_fields = ["source", "industry", "industry_name", "ask", "substances", "document"]
    search_help_text = "Search by source, industry, question or document"

    industry_link = columns.names("industry", models.Industry, "industry")
    emits_to = columns.names("to", models.TransferDestination, "goes to", MEDIA)


for model in models.MODELS.values():
    if not admin.site.is_registered(model):
        admin.site.register(model, derived_admin(model))
