from factors.models.rows._base import NamedRow


class AnzsicClass(NamedRow):
    table_name = "anzsic-classes"

    class Meta(NamedRow.Meta):
        verbose_name = "ANZSIC class"
        verbose_name_plural = "ANZSIC classes"
