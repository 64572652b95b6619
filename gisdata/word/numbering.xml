{% macro level(number, format, style, text, indent) %}
<w:lvl w:ilvl="{{ number }}">
  <w:start w:val="1"/><w:numFmt w:val="{{ format }}"/><w:pStyle w:val="{{ style }}"/><w:lvlText w:val="{{ text }}"/><w:lvlJc w:val="left"/>
  <w:pPr><w:ind w:left="{{ indent }}" w:hanging="{{ indent }}"/></w:pPr>
</w:lvl>
{% endmacro %}
<w:numbering xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:abstractNum w:abstractNumId="1">
  <w:multiLevelType w:val="multilevel"/>
  {% for text in ("%1", "%1.%2", "%1.%2.%3") %}{{ level(loop.index0, "decimal", "Heading%d" % loop.index, text, 760) }}{% endfor %}
</w:abstractNum>
<w:abstractNum w:abstractNumId="2">{{ level(0, "bullet", "ListBullet", "•", 340) }}</w:abstractNum>
<w:abstractNum w:abstractNumId="3">{{ level(0, "decimal", "ListNumber", "%1.", 340) }}</w:abstractNum>
{% for number in (1, 2, 3) %}<w:num w:numId="{{ number }}"><w:abstractNumId w:val="{{ number }}"/></w:num>{% endfor %}
</w:numbering>
