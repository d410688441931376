using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>
/// CT images in TIFF files. A subject is a file of many pages, or a folder's files that differ only by a number.
/// </summary>
internal static partial class TiffImages
{
    public static List<CatalogEntry> List(string path, string name)
    {
        // It holds no file open, so the slices can share it.
        NumericArray pages = TiffArray.Open(path);
        CtSlice.RequireSize(pages.Length(0), pages.Length(1), pages.Length(2));
        Match number = pages.Length(0) == 1 ? LastNumber().Match(name) : Match.Empty;
        string subject = number.Success ? name.Remove(number.Index, number.Length).Insert(number.Index, "*") : name;

        IEnumerable<CtSlice> slices = Enumerable.Range(0, (int)pages.Length(0)).Select(page => new CtSlice(() => Read(page))
        {
            Path = path,
            Subject = subject,
            Rows = (int)pages.Length(1),
            Columns = (int)pages.Length(2),
        });
        return [.. CatalogEntry.InFileOrder(slices).Select(entry => entry with
        {
            Number = number.Success ? double.Parse(number.ValueSpan, provider: null) : 0,
            MayBePreview = pages.Length(0) == 1,
        })];

        float[] Read(int page)
        {
            float[] values = new float[pages.Length(1) * pages.Length(2)];
            pages.Read<float>(pages.Whole with { Pages = new Extent(page, 1) }, values);
            return values;
        }
    }

    [GeneratedRegex("[0-9]+(?=[^0-9/]*$)")]
    private static partial Regex LastNumber();
}
