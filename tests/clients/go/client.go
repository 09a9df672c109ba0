// Runs the job that ../job.ts describes with the Go driver.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"time"

	gocql "github.com/apache/cassandra-gocql-driver/v2"
	"github.com/apache/cassandra-gocql-driver/v2/lz4"
	"github.com/apache/cassandra-gocql-driver/v2/snappy"
)

type target struct {
	Host, Compression string
	Port, Version     int
}

type step struct {
	Cql      string
	Values   []int
	PageSize int
}

type job struct {
	Username, Password string
	Targets            []target
	Steps              []step
}

type stepResult struct {
	Columns  []string   `json:"columns"`
	Pages    [][]string `json:"pages"`
	Payload  *string    `json:"payload"`
	Warnings []string   `json:"warnings"`
}

var compressors = map[string]gocql.Compressor{"lz4": lz4.LZ4Compressor{}, "snappy": snappy.SnappyCompressor{}}

func main() {
	var work job
	if err := json.Unmarshal([]byte(os.Args[1]), &work); err != nil {
		log.Fatal(err)
	}
	var results []any
	for _, to := range work.Targets {
		if steps, err := runTarget(work, to); err != nil {
			results = append(results, err.Error())
		} else {
			results = append(results, steps)
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(results); err != nil {
		log.Fatal(err)
	}
}

func runTarget(work job, to target) ([]stepResult, error) {
	cluster := gocql.NewCluster(to.Host)
	cluster.Port = to.Port
	cluster.ProtoVersion = to.Version
	cluster.Compressor = compressors[to.Compression]
	cluster.Authenticator = gocql.PasswordAuthenticator{Username: work.Username, Password: work.Password}
	cluster.Timeout, cluster.ConnectTimeout = time.Minute, time.Minute
	session, err := cluster.CreateSession()
	if err != nil {
		return nil, err
	}
	defer session.Close()
	var results []stepResult
	for _, s := range work.Steps {
		result, err := runStep(session, s)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Cql, err)
		}
		results = append(results, result)
	}
	return results, nil
}

func runStep(session *gocql.Session, s step) (stepResult, error) {
	var values []any
	for _, value := range s.Values {
		values = append(values, value)
	}
	var result stepResult
	for state := []byte(nil); result.Pages == nil || len(state) > 0; {
		iter := session.Query(s.Cql, values...).PageSize(s.PageSize).PageState(state).Iter()
		if result.Pages == nil {
			for _, column := range iter.Columns() {
				result.Columns = append(result.Columns, column.Name)
			}
			if bytes, found := iter.GetCustomPayload()["explain"]; found {
				payload := string(bytes)
				result.Payload = &payload
			}
			result.Warnings = iter.Warnings()
		}
		state = iter.PageState()
		rows, err := iter.SliceMap()
		if err != nil {
			return result, err
		}
		page := []string{}
		for _, row := range rows {
			page = append(page, fmt.Sprint(row[result.Columns[0]]))
		}
		result.Pages = append(result.Pages, page)
	}
	return result, nil
}
