using System.Text;

namespace LearnedGradient.Cli.Tests;

public class BadInputTests : CliTest
{
    [Theory]
    [InlineData("reconstruct missing.npy", "missing.npy: There is no such file")]
    [InlineData("reconstruct empty.npy", "empty.npy: The file is empty")]
    [InlineData("reconstruct truncated.npy", "truncated.npy: ")]
    [InlineData("reconstruct absurd.npy", "absurd.npy: ")]
    [InlineData("reconstruct vector.npy", "vector.npy: ")]
    [InlineData("reconstruct nan.npy", "NaN")]
    [InlineData("reconstruct good.npy --geometry small.json", "30 x 182")]
    [InlineData("reconstruct good.npy --geometry typo.json", "Did you mean \"detector\"?")]
    [InlineData("reconstruct good.npy --model broken.safetensors", "broken.safetensors: ")]
    [InlineData("reconstruct good.npy --model elipses", "ellipses")]
    [InlineData("reconstruct good.npy --method fbp --cutoff 7", "cut-off")]
    [InlineData("reconstruct good.npy --method fbp --tv-weight 1", "--tv-weight does not go with")]
    [InlineData("reconstruct good.npy --size 5000", "4096")]
    [InlineData("reconstruct good.npy --slices a:b", "FIRST:END")]
    [InlineData("reconstruct good.npy --threads 0", "threads")]
    [InlineData("reconstruct good.npy --device tpu", "cpu, cuda")]
    [InlineData("reconstruct good.npy --device cuda:99", "CUDA")]
    [InlineData("reconstruct good.npy --mehtod fbp", "Did you mean --method?")]
    [InlineData("reconstruct good.npy --spacing 0,2", "a point for decimals")]
    [InlineData("reconstruct good.npy --window 0:1", "--window applies to a .png")]
    [InlineData("reconstruct good.npy --flat out.npy", "also an input")]
    [InlineData("reconstruct good.npy --flat good.npy --dark good.npy", "not swapped")]
    [InlineData("reconstruct small.json", "--geometry")]
    [InlineData("reconstruct out.npy", "also an input")]
    [InlineData("simulate nan.npy", "NaN")]
    [InlineData("simulate --noise -1", "noise level")]
    [InlineData("simulate --count 0", "count")]
    [InlineData("import good.npy --dataset ellipses", "good.npy: ")]
    [InlineData("train", "This is a file")]
    public void Bad_input_exits_2_with_a_message_and_leaves_the_output_alone(string command, string message)
    {
        Save("good.npy", 30, 182, i => i % 7);
        Save("nan.npy", 30, 182, i => i > 1000 ? float.NaN : 1);
        byte[] good = File.ReadAllBytes(PathOf("good.npy"));
        File.WriteAllBytes(PathOf("empty.npy"), []);
        File.WriteAllBytes(PathOf("truncated.npy"), good[..9000]);
        File.WriteAllBytes(PathOf("absurd.npy"), WithShape(good, "(3000000, 9000000)"));
        File.WriteAllBytes(PathOf("vector.npy"), WithShape(good, "(5460,)"));
        File.WriteAllBytes(PathOf("broken.safetensors"), File.ReadAllBytes(Fixture("v1/gradient.safetensors"))[..^100]);
        File.WriteAllText(PathOf("typo.json"), File.ReadAllText(PathOf("small.json")).Replace("detector", "detecter"));
        File.WriteAllText(PathOf("out.npy"), "precious");
        string[] before = Directory.GetFiles(PathOf(""));

        Outcome outcome = Run($"{command} -o out.npy");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
        Assert.DoesNotContain("   at ", outcome.Errors);
        Assert.Equal("precious", File.ReadAllText(PathOf("out.npy")));
        Assert.Equal(before.Order(), Directory.GetFiles(PathOf("")).Order());
    }

    [Theory]
    [InlineData("evaluate --compare fbp,sirt", "sirt")]
    [InlineData("info small.json --arc 90", "--arc applies to a scan")]
    [InlineData("simulate -o small.npy", "small.json: The sinogram's geometry would overwrite")]
    [InlineData("simulate -o x.npy --truth x.npy", "Two outputs")]
    [InlineData("evaluate --csv r.html --report ./r.html", "Two outputs")]
    [InlineData("evaluate --window 0:1", "--window applies to --report")]
    [InlineData("evaluate --hold-out 4", "SCAN")]
    [InlineData("train --steps 5 --minutes 1", "either")]
    [InlineData("train --dataset heads --data nowhere", "nowhere")]
    [InlineData("train --init ellipses --width 8", "--width")]
    [InlineData("train --dataset general --scheme primal-dual", "--geometry")]
    public void Options_that_make_no_sense_exit_2(string command, string message)
    {
        Outcome outcome = Run(command);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
    }

    [UnixTheory]
    [InlineData("reconstruct link.npy -o", "scan.npy")]
    [InlineData("reconstruct scan.npy -o", "here/scan.npy")]
    [InlineData("reconstruct views/ --method fbp -o", "views/p1.tif")]
    [InlineData("simulate images -o", "images/a.npy")]
    [InlineData("evaluate --data images --csv", "images/a.npy")]
    [InlineData("evaluate --model run --csv", "run/model.safetensors")]
    [InlineData("evaluate scan.npy --hold-out 2 --csv", "scan.json")]
    [InlineData("info run --save-geometry", "run/model.safetensors")]
    public void No_output_replaces_an_input_however_it_is_reached(string command, string victim)
    {
        foreach (string name in new[] { "views/p1.tif", "views/p2.tif", "images/a.npy", "scan.npy" })
        {
            using ISliceWriter writer = OutputFile.Create(PathOf(name), new StackShape(1, 12, 34, IsStack: false));
            writer.Write(Values(Fixture("v1/sinogram.npy")));
            writer.Commit();
        }

        File.Copy(PathOf("small.json"), PathOf("scan.json"));
        Directory.CreateDirectory(PathOf("run"));
        File.Copy(Fixture("v1/gradient.safetensors"), PathOf("run/model.safetensors"));
        File.CreateSymbolicLink(PathOf("link.npy"), "scan.npy");
        Directory.CreateSymbolicLink(PathOf("here"), ".");
        byte[] before = File.ReadAllBytes(PathOf(victim));

        Assert.Contains("would be overwritten", Run($"{command} {victim}").Errors);
        Assert.Equal(before, File.ReadAllBytes(PathOf(victim)));
    }

    [Fact]
    public void A_run_does_not_replace_a_log_that_is_not_its_own()
    {
        File.WriteAllText(PathOf("log.csv"), "precious");
        Assert.Contains("holds log.csv", Run($"train {Tiny} --steps 1 -o .").Errors);
        Assert.Equal("precious", File.ReadAllText(PathOf("log.csv")));
    }

    [UnixTheory]
    [InlineData("reconstruct")]
    [InlineData("simulate -o")]
    public void An_unset_shell_variable_is_pointed_out(string command) =>
        Assert.Contains("is empty", Finish(Start(command, "sh", "-c", "\"$@\" \"$unset\"", "sh")).Errors);

    [Fact]
    public void A_sinogram_that_cannot_be_read_back_comes_with_a_warning() =>
        Assert.Contains("only for viewing", Lgd("simulate --geometry small.json -o picture.png").Errors);

    [UnixTheory]
    [InlineData("--help", "Examples:", false)]
    [InlineData("train --help", "lgd train --dataset ellipses", false)]
    [InlineData("info ellipses", "13318 weights", false)]
    [InlineData("simulate -o x.npy", "Shepp-Logan", true)]
    public void Only_computing_loads_libtorch_and_nothing_loads_MPI(string command, string expected, bool loads)
    {
        Outcome outcome = Succeeded(Finish(Start(command, "env", "LD_DEBUG=files", "DYLD_PRINT_LIBRARIES=1")));
        Assert.Contains(expected, outcome.Output);
        Assert.Equal(loads, outcome.Errors.Contains("libtorch_cpu"));
        Assert.DoesNotContain("libmpi", outcome.Errors);
    }

    private static byte[] WithShape(byte[] npy, string shape)
    {
        string header = Encoding.Latin1.GetString(npy, 0, 127).Replace("(30, 182)", shape).PadRight(127)[..127];
        return [.. Encoding.Latin1.GetBytes(header), .. npy[127..]];
    }
}
