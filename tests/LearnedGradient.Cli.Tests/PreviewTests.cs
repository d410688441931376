using System.Text.RegularExpressions;

namespace LearnedGradient.Cli.Tests;

public class PreviewTests : CliTest
{
    [Fact]
    public void The_page_shows_the_data_and_centers_as_their_flag_counts_them()
    {
        Lgd("simulate --geometry small.json --count 6 -o a&b.npy");
        Lgd("preview a&b.npy --center 16 --center-step 3 --bin 2");

        string page = File.ReadAllText(PathOf("a&b.preview.html"));
        Assert.Contains("<h1>a&amp;b.npy</h1>", page);
        Assert.Equal(
            [
                "6x34 First projection, stretched 1.4 times", "12x17 Sinogram of row 2", "12x12 Slice 2",
                .. "1 10 13 16 19 22 31".Split(' ').Select(center => $"12x12 --center {center}"),
            ],
            Regex.Matches(page, """data-rows="(\d+)" data-columns="(\d+)"[^>]*>([^<]*)""").Select(m => m.Result("$1x$2 $3")));
    }

    [Fact]
    public void A_part_of_a_stack_keeps_the_numbers_of_its_file()
    {
        Lgd("simulate --geometry small.json --count 6 -o scan.npy");
        Lgd("preview scan.npy --slices 3:6");
        Assert.Matches("(?s)>Sinogram of row 4<.*>Slice 4<", File.ReadAllText(PathOf("scan.preview.html")));
    }

    [Theory]
    [InlineData("-o page.png", "ends in .html")]
    [InlineData("--center-step 0", "--center-step is 0")]
    [InlineData("-o page.html", "missing.npy")]
    public void Bad_input_leaves_no_page(string flags, string message)
    {
        Outcome outcome = Run($"preview missing.npy {flags}");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
        Assert.Equal([PathOf("small.json")], Directory.GetFiles(PathOf("")));
    }
}
