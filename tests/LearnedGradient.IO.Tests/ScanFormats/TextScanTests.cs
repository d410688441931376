using System.Text;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class TextScanTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("0.5,-2,30,4\n5,6.25,7,8\n")]
    [InlineData("  5.0e-01  -2  3.0D+01 4\r\n\r\n  5 6.25 7 8 # last\r\n\u001A")]
    [InlineData("sep=;\rScan 7 of März;;;\r\r0,5;\u22122;30;4;\r;;;;\r5;6,25;7;8;")]
    [InlineData("0,5\t-2\t30\t4\n5\t6,25\t7\t8")]
    [InlineData("0,5 -2 30 4\n5 6,25 7 8")]
    [InlineData("\"a\",\"b\",\"c\",\"d\"\n\"0,5\",-2,30,4\n5,\"6,25\",7,8")]
    [InlineData("% made by MATLAB\n[[0.5, -2, 30, 4],\n [5, 6.25, 7, 8]]")]
    [InlineData("0,1,2,3\n0.5,-2,30,4\n5,6.25,7,8")]
    [InlineData(",0,1,2,3\n0,0.5,-2,30,4\n1,5,6.25,7,8")]
    [InlineData("view|a|b|c|d\n7|0.5|-2|30|4\n9|5|6.25|7|8")]
    [InlineData("a,b,c,d,remark\n0.5,-2,30,4,first view\n5,6.25,7,8,\"late, dim\"")]
    [InlineData("a,b,c,d,Notes\n0.5,-2,30,4,3\n5,6.25,7,8,late, dim")]
    [InlineData("0.1,0.2,0.3,0.4,comment\n0.5,-2,30,4,\n5,6.25,7,8,ok")]
    [InlineData("Scan 7;;;;\n0,5;-2;30;4;\n5;6,25;7;8;Strahl weg, kurz")]
    [InlineData("p1.tif\t0.5\t-2\t30\t4\t2024-01-02\np2.tif\t5\t6.25\t7\t8\t2024-01-03")]
    [InlineData("0,5 -2 30 4 all well\n5 6,25 7 8 beam low")]
    [InlineData("view,who,a,b,c,d\n7,Ann,0.5,-2,30,4\n9,,5,6.25,7,8")]
    public void Reads_a_table_however_it_was_saved(string text)
    {
        using StoredScan scan = ScanFile.Open(Save(text));
        Assert.Equal(new StackShape(1, 2, 4, IsStack: false), scan.Sinograms.Shape);
        Assert.Equal([0.5f, -2, 30, 4, 5, 6.25f, 7, 8], Slice(scan.Sinograms, 0));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("latin1", false)]
    public void Reads_any_encoding_and_a_column_of_angles(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = encoding.GetBytes("Schädel\nAngle (deg),0,1\n10,0,1\n20.5,30,31\n");
        File.WriteAllBytes(folder["table"], hasMark ? [.. encoding.Preamble, .. bytes] : bytes);
        using StoredScan scan = ScanFile.Open(folder["table"]);
        IsRamp(scan.Sinograms, 1, 2, 2);
        Assert.True(scan.Metadata is { AnglesDegrees: [10, 20.5], AngleUnitIsStated: true });
    }

    [Theory]
    [InlineData(",angle,a,b,c,d", "{0},{1},{2}", true, false)] // pandas, with its index
    [InlineData("a,b,c,d,theta", "{2},{1}", true, false)]
    [InlineData(",0,1,2,3", "{1},{2}", true, true)] // pandas, with the angles as its index
    [InlineData("# angle,a,b,c,d", "{1},{2}", true, true)] // numpy.savetxt
    [InlineData("angle,values", "{1},{2}", true, true)]
    [InlineData("angle,a,b,c,d\n-,-,-,-,-", "{1},{2}", true, false)]
    [InlineData("angle,a,b,c,d,remark", "{1},{2},", true, false)]
    [InlineData("", "{0},{1},{2}", true, true)]
    [InlineData("", "{0},{2}", false, false)]
    [InlineData("angle_0,angle_1,angle_2,angle_3", "{2}", false, false)]
    public void Angles_and_row_numbers_never_pass_for_readings(string heading, string row, bool hasAngles, bool warns)
    {
        double[] angles = [.. Enumerable.Range(0, 12).Select(view => 12.5 * view + view * view)];
        float[][] views = [.. angles.Select((_, view) => new float[] { view % 2, 7, view % 5, 3 })];
        IEnumerable<string> rows =
            views.Select((view, index) => string.Format(null, row, index, angles[index], string.Join(',', view)));

        using StoredScan scan = ScanFile.Open(Save(string.Join('\n', [heading, .. rows])));
        Assert.Equal(views.SelectMany(view => view), Slice(scan.Sinograms, 0));
        Assert.Equal(hasAngles ? angles : null, scan.Metadata.AnglesDegrees);
        Assert.Equal(warns, scan.AngleDoubt is not null);
    }

    [Fact]
    public void Readings_that_rise_in_every_column_stay_readings()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 12).Select(view => string.Join(',', Enumerable.Range(30 * view, 6)));
        using StoredScan scan = ScanFile.Open(Save(string.Join('\n', rows)));
        IsRamp(scan.Sinograms, 1, 12, 6);
    }

    [Theory]
    [InlineData("1,2,3\n\n4,5\n", "Line 3 has 2 values, but line 1 has 3")]
    [InlineData("1,x,3\n4,5,6\n7,8,9", "Line 1, value 2: \"x\" is not a finite number")]
    [InlineData("nan,nan\n4,5\n7,8", "Line 1, value 1")]
    [InlineData("1,2\n#DIV/0!,5\n7,8", "Line 2, value 1")]
    [InlineData("1,2,nan\n4,5,nan", "Line 1, value 3")]
    [InlineData("1,dead,3\n4,dead,6", "value 2: \"dead\"")]
    [InlineData("1,2,3\n4,5,x\n7,8,9", "Line 2, value 3")]
    [InlineData("5,2,3,start\n4,5,6\n7,8,9", "Line 1 could be headings, or a row with a remark")]
    [InlineData("angle;a;b\n3.000;1.200;7\n6.000;980;9", "\"1.200\" could have decimals or thousands")]
    [InlineData("1,2,3\n4,,6", "Line 2, value 2: it is missing")]
    [InlineData("27,101;980\n26,500;1,200", "\"27,101\" could have decimals or thousands")]
    [InlineData("1.234,5;2\n3;4", "has a comma, but the file has points too")]
    [InlineData("1e300,2\n3,4", "too large for float32")]
    [InlineData("1\n2\n3", "a list, not a sinogram")]
    [InlineData("Dear diary", "holds no numbers")]
    [InlineData("\u0001\u0002binary", "format is not known")]
    public void Names_what_is_wrong_with_a_table(string text, string message) => Assert.Contains(message, Refusal(Save(text)));

    [Theory]
    [InlineData("-10\n0.5\n90.25\n")]
    [InlineData("\uFEFFWinkel [°]\r\n-10\r\n\r\n0,5\r\n90,25\r\n")]
    [InlineData("-10,00\n0,50\n90,25")]
    [InlineData("-10;0,5;90,25")]
    [InlineData("[-10, 0.5,\n 90.25]")]
    [InlineData("-10° 0.5° 90.25°")]
    [InlineData("1\t-10\n2\t0.5\n3\t90.25")]
    [InlineData("time,theta,dose\n5,-10,1\n6,0.5,1\n8,90.25,1")]
    [InlineData("file,angle,note\np1.tif,-10,first\np2.tif,0.5,\np3.tif,90.25,\"last, late\"")]
    [InlineData("Scan 7\nWinkel;Datei\n-10;a\n0,5;b\n90,25;c")]
    [InlineData("p1.tif,-10\np2.tif,0.5\np3.tif,90.25")]
    [InlineData("-10 start\n0,5\n90,25 beam low")]
    [InlineData("3 views\n-10\n0.5\n90.25")]
    public void Reads_angles_however_they_were_saved(string text) => Assert.Equal([-10, 0.5, 90.25], Angles(Save(text)));

    [Theory]
    [InlineData("angle (rad)\n1\n2\n3", 57.29578)]
    [InlineData("anglesRad\n1\n2\n3", 57.29578)]
    [InlineData("THETA_RAD\n1 2 3", 57.29578)]
    [InlineData("# Angles in radians\n1\n2\n3", 57.29578)]
    [InlineData("view angle [rad] dose\n5 1 9\n6 2 9\n8 3 9", 57.29578)]
    [InlineData("temperature (deg),angle/rad\n20,1\n21,2\n20,3", 57.29578)]
    [InlineData("file;rotation (rad)\na;1\nb;2\nc;3", 57.29578)]
    [InlineData("time,angle\ns,rad\n7,1\n9,2\n12,3", 57.29578)]
    [InlineData("angle (rad)\n-----\n1\n2\n3", 57.29578)]
    [InlineData("Rotation angle list\ntime dose theta\n5 9 1\n6 9 2\n8 9 3", null)]
    [InlineData("angle (mrad)\n1\n2\n3", 0.05729578)]
    [InlineData("degrees\n1\n2\n3", 1.0)]
    [InlineData("Winkel [°]\n1\n2\n3", 1.0)]
    [InlineData("1° 2° 3°", 1.0)]
    [InlineData("angle\n1\n2\n3", null)]
    [InlineData("Radiograph angles, Radon gradient\n1\n2\n3", null)]
    [InlineData("A 180 degree scan at 20 °C\n1\n2\n3", null)]
    [InlineData("# from degrees to radians\n1\n2\n3", null)]
    public void A_heading_may_state_the_unit_of_a_list(string text, double? degreesPerUnit)
    {
        ScanMetadata list = AngleList.ReadMetadata(Save(text));
        Assert.Equal(degreesPerUnit is not null, list.AngleUnitIsStated);
        Assert.Equal([1, 2, 3], list.AnglesDegrees.Select(angle => Math.Round(angle / (degreesPerUnit ?? 1), 5)));
    }

    [Theory]
    [InlineData("anglesRad,a,b,c,d", ',')]
    [InlineData("omega [rad],a,b,c,d", ',')]
    [InlineData("# angle (rad),a,b,c,d", ',')]
    [InlineData("angle (rad) a b c d", ' ')]
    public void A_heading_may_state_the_unit_of_a_column(string heading, char separator)
    {
        IEnumerable<string> rows = Enumerable.Range(2, 12).Select(view => string.Join(separator, view / 2.0, 7, view % 2, 3, 4));
        using StoredScan scan = ScanFile.Open(Save(string.Join('\n', [heading, .. rows])));
        Assert.True(scan.Metadata.AngleUnitIsStated);
        Assert.Equal(57.29578, scan.Metadata.AnglesDegrees[0], precision: 5);
        Assert.Equal(4, scan.Sinograms.Shape.Columns);
    }

    [Fact]
    public void An_angle_with_three_decimals_is_not_thousands()
    {
        string[] lists = ["3.000;6.500", "1;3.000\n2;6.500", "Winkel\n3,000\n6,500", "view;angle\n7;3.000\n9;6.500"];
        Assert.All(lists, text => Assert.Equal([3, 6.5], Angles(Save(text))));
        using StoredScan scan = ScanFile.Open(Save("angle;a;b\n3.000;0;1\n6.500;30;31"));
        IsRamp(scan.Sinograms, 1, 2, 2);
        Assert.Equal([3, 6.5], scan.Metadata.AnglesDegrees);
    }

    [Fact]
    public void A_heading_settles_whether_a_comma_separates()
    {
        Assert.Contains("one number or two", AngleRefusal(Save("0,0\n1,2\n2,4")));
        Assert.Equal([0, 1.2, 2.4], Angles(Save("angle\n0,0\n1,2\n2,4")));
        Assert.Equal([0, 2, 4], Angles(Save("view,angle\n0,0\n1,2\n2,4")));
        Assert.Equal([0, 2, 4], Angles(Save("view,angle\n5,0\n7,2\n9,4")));
    }

    [Theory]
    [InlineData("1O\n20\n30", "Line 1, value 1")]
    [InlineData("angle\nabout 10\n20\n30", "Line 2, value 1")]
    [InlineData("998;999;1.000;1.001", "thousands separator")]
    [InlineData("0.1 rad\n0.2 rad", "\"rad\"")]
    [InlineData("view,angle\n0,\n1,\n2,", "column of angles is empty")]
    [InlineData("view,angle\n0,9.5\n1,\n2,7.5", "Line 3 has 1 values")]
    [InlineData("5 1 7\n2 9 3", "several columns")]
    public void Names_what_is_wrong_with_angles(string text, string message) =>
        Assert.Contains(message, AngleRefusal(Save(text)));

    [Fact]
    public void Angles_in_a_npy_file_keep_their_precision()
    {
        File.WriteAllBytes(
            folder["list"], NpyBytes.Of("<f8", "2,", [.. new[] { 0.1, 7 }.SelectMany(BitConverter.GetBytes)]));
        File.WriteAllBytes(folder["table"], NpyBytes.Of("<f4", "2, 2", NpyBytes.Floats(1, 2, 3, 4)));
        Assert.Equal([0.1, 7], Angles(folder["list"]));
        Assert.Contains("not a list of angles", AngleRefusal(folder["table"]));
    }

    private static double[] Angles(string path) => AngleList.ReadMetadata(path).AnglesDegrees;

    private static string AngleRefusal(string path) => Assert.Throws<InvalidInputException>(() => Angles(path)).Message;

    private string Save(string text)
    {
        File.WriteAllText(folder["numbers.txt"], text);
        return folder["numbers.txt"];
    }
}
