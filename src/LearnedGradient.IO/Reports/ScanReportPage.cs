using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace LearnedGradient.IO;

/// <summary>Writes a report as one HTML page. Its policy lets it load nothing, and run no script but its own.</summary>
internal sealed class ScanReportPage(TextWriter page, Func<string, string> reword)
{
    /// <summary>Writes and commits the page. All texts but the title and the command are reworded.</summary>
    public static void Write(AtomicFile file, ScanReport report, Func<string, string>? reword = null)
    {
        using (var page = new StreamWriter(file.Stream, leaveOpen: true))
            new ScanReportPage(page, reword ?? (text => text)).Write(report);
        file.Commit();
    }

    private static string Resource(string ending)
    {
        string name = nameof(ScanReportPage) + ending;
        using var reader = new StreamReader(typeof(ScanReportPage).Assembly.GetManifestResourceStream(name)!);

        // A browser hashes a script after it has made the line endings plain.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Escaped(string text) => WebUtility.HtmlEncode(text);

    private static string Class(string name, bool applies) => applies ? $" {name}" : "";

    private static DisplayWindow WindowOf(Panel panel)
    {
        DisplayWindow window = panel.Window ?? DisplayWindow.Fit(panel.Figures[0].Picture.Values);
        float reach = Math.Max(-window.Low, window.High);
        return panel.IsSigned ? new DisplayWindow(-reach, reach) : window;
    }

    private string Text(string message) => Escaped(reword(message));

    private void Line(FormattableString html) => page.Write(html.ToString(CultureInfo.InvariantCulture) + "\n");

    private void Write(ScanReport report)
    {
        string script = Resource(".js"), hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        Line($"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Escaped(report.Title)}</title>
            <style>{Resource(".css")}</style>
            <main aria-busy="true">
            <h1>{Escaped(report.Title)}</h1>
            """);
        if (report.Command is { } command)
            Line($"""<p class="command">{Escaped(command)}</p>""");

        WriteVerdict(report.Verdict, report.Warnings);
        if (report.Findings.Count > 0)
            WriteFindings(report.Findings);
        Line($"<noscript><p>The pictures need JavaScript.</p></noscript>");
        foreach (Section section in report.Sections)
            Write(section);
        Line($"""</main><script type="module">{script}</script></html>""");
    }

    private void WriteVerdict(Verdict verdict, IReadOnlyList<string> warnings)
    {
        Line($"""<div class="verdict" data-trust="{verdict.Trust}">""");
        Line($"<h2>{Text(verdict.Headline)}</h2><p>{Text(verdict.Reasons)}</p>");
        if (warnings.Count > 0)
            Line($"<ul>{string.Concat(warnings.Select(warning => $"<li>{Text(warning)}</li>"))}</ul>");
        Line($"</div>");
    }

    private void WriteFindings(IReadOnlyList<Finding> findings)
    {
        Line($"<details open><summary>What was understood and corrected</summary><dl>");
        foreach (Finding finding in findings)
        {
            string text = Text(finding.Text);
            if (finding.IsAssumed)
                text = text.Replace(Origin.Assumed.Text, $"<mark>{Origin.Assumed}</mark>");
            Line($"<div><dt>{Escaped(finding.Topic)}</dt><dd>{text}</dd></div>");
        }

        Line($"</dl></details>");
    }

    private void Write(Section section)
    {
        Line($"""<section><h2>{Text(section.Title)}</h2><p class="note">{Text(section.Note)}</p><div class="panels">""");
        foreach (Panel panel in section.Panels)
        {
            DisplayWindow window = WindowOf(panel);
            Line($"""
                <figure class="panel{Class("signed", panel.IsSigned)}{Class("linked", panel.IsLinked)}"
                  data-low="{window.Low:R}" data-high="{window.High:R}"><div class="figures">
                """);
            Array.ForEach(panel.Figures, Write);
            Line($"</div><figcaption>{Text(panel.Caption)}</figcaption></figure>");
        }

        Line($"</div></section>");
    }

    private void Write(Figure figure)
    {
        string axes = figure.Axes is var (rows, columns) ? Escaped($"{rows},{columns}") : "";
        Line($"""
            <div class="figure{Class("marked", figure.IsMarked)}" data-aspect="{figure.Aspect:G6}" data-axes="{axes}"
              data-bin="{figure.Bin.Rows},{figure.Bin.Columns}"><div class="labels">
            """);
        WriteLayer(figure);
        if (figure.Bin != (1, 1))
            Line($"<small>averaged {figure.Bin.Rows} × {figure.Bin.Columns}</small>");
        if (figure.Rival is { } rival)
            WriteLayer(rival);
        Line($"</div></div>");
    }

    private void WriteLayer(Figure figure)
    {
        var packed = PackedPicture.Of(figure.Picture);
        Line($"""
            <span class="layer" data-rows="{figure.Picture.Rows}" data-columns="{figure.Picture.Columns}"
              data-least="{packed.Least:R}" data-most="{packed.Most:R}" data-tint="{figure.FullTint:R}"
              data-levels="{packed.Base64}">{Text(figure.Label)}</span>
            """);
    }
}
