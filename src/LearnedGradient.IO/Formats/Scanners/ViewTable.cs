namespace LearnedGradient.IO;

/// <summary>A scanner's text file with a numbered row for each view, under a header of any length.</summary>
internal sealed class ViewTable
{
    private readonly string[] headings;
    private readonly double[][] rows;

    private ViewTable(string path)
    {
        Name = Path.GetFileName(path);
        string[][] lines = [.. TextFile.Read(path).Split('\r', '\n').Select(Fields).Where(fields => fields.Length > 0)];

        // A header may have a line of numbers too, so the table is what follows the last line of words.
        int lastWords = Array.FindLastIndex(lines, fields => ScannerSettings.ParseNumber(fields[0]) is null);
        headings = lastWords < 0 ? [] : lines[lastWords];
        rows = Array.ConvertAll(lines[(lastWords + 1)..], Numbers);

        static double[] Numbers(string[] fields) => [.. fields.Select(text => ScannerSettings.ParseNumber(text) ?? double.NaN)];
    }

    public string Name { get; }

    /// <summary>
    /// Null, with a warning, unless the file has a row of so many <paramref name="columns"/> for each view. It may have one row
    /// more, for the end of the turn, and may lack as many last rows as <paramref name="mayLack"/>.
    /// </summary>
    public static ViewTable? Read(string path, int views, int columns, List<string> warnings, int mayLack = 0)
    {
        string? fault;
        try
        {
            var table = new ViewTable(path);
            if ((fault = table.Fault(views, columns, mayLack)) is null)
                return table;
        }
        catch (InvalidInputException)
        {
            fault = "it is empty, or cannot be read as text";
        }

        warnings.Add($"{Path.GetFileName(path)} is not used, as {fault}.");
        return null;
    }

    /// <summary>A value for each view. The last row serves for any views beyond it.</summary>
    public double[] Column(int column, int views) =>
        [.. Enumerable.Range(0, views).Select(view => rows[Math.Min(view, rows.Length - 1)][column])];

    /// <summary>Null if no whole column has the heading.</summary>
    public double[]? Column(string heading, int views) =>
        Array.FindIndex(headings, text => text.Equals(heading, StringComparison.OrdinalIgnoreCase)) is >= 0 and var column
        && rows.All(row => row.Length > column && double.IsFinite(row[column])) ? Column(column, views) : null;

    /// <summary>A comma inside a field is a decimal comma, unless commas are all that part the fields.</summary>
    private static string[] Fields(string line)
    {
        string[] fields = line.Split([' ', '\t', ';', ':'], StringSplitOptions.RemoveEmptyEntries);
        return [.. (fields is [var only] ? only.Split(',') : fields).Select(text => text.Trim(',')).Where(text => text != "")];
    }

    private string? Fault(int views, int columns, int mayLack)
    {
        if (rows.Length < Math.Max(1, views - mayLack) || rows.Length > views + 1)
            return $"it has {Wording.Count(rows.Length, "row")} for {Wording.Count(views, "view")}";
        if (Array.FindIndex(rows, row => row.Length < columns || row[..columns].Any(double.IsNaN)) is >= 0 and var broken)
            return $"its row {broken + 1} does not start with {columns} numbers";

        return rows.Index().All(row => row.Item[0] == rows[0][0] + row.Index) ? null : "its rows are not numbered in order";
    }
}
