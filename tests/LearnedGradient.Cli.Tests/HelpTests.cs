using System.Text.RegularExpressions;

namespace LearnedGradient.Cli.Tests;

public class HelpTests : CliTest
{
    [Fact]
    public void Each_command_shows_every_flag_once_and_the_most_needed_first() =>
        Assert.All(Program.CreateRoot().Subcommands.Cast<Subcommand>(), command =>
        {
            string[] shown = [.. Regex.Matches(Lgd($"{command.Name} --help").Output, "(?m)^  (?:-o, )?(--[a-z-]+)")
                .Select(row => row.Groups[1].Value)];
            Assert.Equal(command.Options.Select(flag => flag.Name).Order(), shown.Order());
            Assert.Equal(command.MostNeeded, shown[..command.MostNeeded.Length]);
        });
}
